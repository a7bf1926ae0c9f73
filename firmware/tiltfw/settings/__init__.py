"""The one schema and the one validator. The host calls them too."""
