# A GitHub Actions workflow that fails on a bad delivery. Save it under .github/workflows/.
name: Check the delivery
on: [push, workflow_dispatch]

jobs:
  check-delivery:
    runs-on: self-hosted  # a runner that can see the delivery
    env:
      DELIVERY: delivery
      ACES_CLI: ./aces-cli  # a checkout, a wheel or a git URL
    steps:
      - uses: actions/checkout@v4
        with:
          clean: false  # or the checkout removes files that git does not track
      - name: Install
        run: pipx install --force "$ACES_CLI"
      - name: Check
        run: >
          aces validate-delivery "$DELIVERY" --recursive --strict --verify
          --profile show.toml --shots shots.csv --junit aces-report.xml --html aces-report.html
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: aces-report
          path: aces-report.*
