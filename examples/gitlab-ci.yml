# A GitLab CI job that fails when a delivery does, and shows each frame in the pipeline's test report.
# The runner needs `aces` installed and the delivery's storage mounted.
check-delivery:
  variables:
    DELIVERY: delivery
  script:
    - aces validate-delivery "$DELIVERY" --recursive --strict --junit aces-report.xml --html aces-report.html
  artifacts:
    when: always
    paths:
      - aces-report.html
    reports:
      junit: aces-report.xml
