"""Whether a plan may carry on the sweep that a folder holds."""

from dataclasses import replace

from sipd.errors import InputError, notify
from sipd.inputs.values import blaming, shown
from sipd.sweeps.plan import Plan, plan_from
from sipd.sweeps.store import Store
from sipd.sweeps.values import Value
from sipd.version import __version__


def continuing(plan: Plan, store: Store) -> Plan:
    """The plan with the stored seed. Only replicates, axis values and cases may differ."""
    record = store.record()
    store.verify()
    with blaming(str(store.path)):
        stored = plan_from(record)
    if difference := _difference(stored, plan, record["versions"]["sipd"]):
        raise InputError(
            f"{store.path.parent} holds a sweep {difference}; choose another folder, or start "
            "afresh with --force (force=True in Python)"
        )
    for values in (plan.fixed.values(), *plan.axes.values(), *plan.cases.settings.values()):
        for name in dict.fromkeys(value.label for value in values if callable(value.given)):
            notify(f"the stored runs are kept on trust that the function {name} has not changed")
    return replace(plan, seed=stored.seed, histories=plan.histories or stored.histories)


def _difference(stored: Plan, plan: Plan, version: str) -> str | None:
    if version != __version__:
        return f"by sipd {version}, whose runs may differ from those of sipd {__version__}"
    if set(stored.varied) != set(plan.varied):
        return f"over {', '.join(stored.varied)}, not over {', '.join(plan.varied)}"
    if plan.seed not in (None, stored.seed):
        return f"with seed = {stored.seed}, not {plan.seed}"
    old, new = stored.constants(), plan.constants()
    if old.keys() != new.keys():
        return f"{'of' if 'cost' in old else 'without'} the donation game"
    changed = [name for name in old if old[name].identity != new[name].identity]
    changes = [
        f"{name} = {_text(old[name])}, not {_text(new[name], old[name])}" for name in changed
    ]
    return f"with {'; '.join(changes)}" if changes else None


def _text(value: Value, other: Value | None = None) -> str:
    label = value.identity if value.label is None else value.label
    if other and other.label == label:
        return "its present content"
    return "automatic" if label is None else shown(label)
