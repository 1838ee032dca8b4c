"""The `aces` command: parse into settings, call the engine, print. Only this package prints.

Commands import what they need when they run.

May import anything below `api`.
"""
