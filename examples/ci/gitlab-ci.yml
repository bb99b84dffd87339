# Copy into .gitlab-ci.yml, and set the CI variable DRIFTGATE_GIT_URL to your driftgate repository.
driftgate:
  image: python:3.12
  parallel: 2
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  before_script:
    - pip install "git+$DRIFTGATE_GIT_URL"
  script:
    - >-
      driftgate check --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL"
      --report driftgate.xml --report driftgate.html --report gl-code-quality-report.json
  artifacts:
    when: always
    paths: [driftgate.html]
    reports:
      junit: driftgate.xml
      codequality: gl-code-quality-report.json
