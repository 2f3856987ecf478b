"""Every study by name. Study `a-b` is `STUDY` in the module `a_b` of its package."""

PACKAGES = {
    "cooperation": {
        "figure-12": "Hižak and Logožar's Figure 12: cooperation without sex and with it",
        "figure-12-controls": "what drives Figure 12: crossover, mutation and match length",
    },
    "extrema": {},
}
TITLES = {name: title for titles in PACKAGES.values() for name, title in titles.items()}
