"""The `aces` command. Only this package prints. Commands import what they need when they run."""
