package:
  name: q2-ltnlda
  version: "0.1.0"

source:
  path: ..

build:
  noarch: python
  number: 0
  script: python -m pip install . --no-deps --no-build-isolation -vv

requirements:
  host:
    - python >=3.9
    - pip
    - setuptools >=64
  run:
    - python >=3.9
    - qiime2
    - q2-types
    - biom-format
    - scikit-bio
    - h5py
    - jinja2
    - markupsafe
    - numba
    - numpy
    - pandas
    - plotly
    - polyagamma
    - psutil
    - scipy
    - threadpoolctl
    - tqdm

test:
  requires:
    # Before 2026.10 the CLI is q2cli.
    - "{{ environ.get('QIIME_CLI', 'rachis-cli') }}"
  imports:
    - q2_ltnlda.sampler
    - qiime2.plugins.ltnlda
  commands:
    - qiime ltnlda simulate --p-k 2 --p-samples 10 --p-random-seed 1 --output-dir study
    - qiime ltnlda fit-ltnlda --i-table study/table.qza --i-phylogeny study/tree.qza --p-k 2 --p-thin 2 --output-dir fit
    - qiime ltnlda summarize --i-model fit/model.qza --o-visualization summary.qzv

about:
  home: https://doi.org/10.1111/biom.13772
  summary: QIIME 2 plugin that finds microbial subcommunities with LTN-LDA.
  license: BSD-3-Clause
  license_family: BSD
  license_file: LICENSE
