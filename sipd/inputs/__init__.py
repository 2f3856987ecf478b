"""The one way in for what users type and save: values, tables and documents."""
