"""The package's metadata."""

import re
from pathlib import Path

from setuptools import find_packages, setup

ROOT = Path(__file__).parent


def read_version():
    """Read the version as text, since the package may not be importable yet."""
    source = (ROOT / "q2_ltnlda" / "__init__.py").read_text(encoding="utf-8")
    return re.search(r'^__version__ = "(.+)"$', source, re.MULTILINE).group(1)


def read_description():
    """Return the README, which package indexes show as the project's page."""
    readme = ROOT / "README.md"
    return readme.read_text(encoding="utf-8") if readme.exists() else ""


setup(
    name="q2-ltnlda",
    version=read_version(),
    description="QIIME 2 plugin that finds microbial subcommunities with LTN-LDA.",
    long_description=read_description(),
    long_description_content_type="text/markdown",
    author="The q2-ltnlda developers",
    license="BSD-3-Clause",
    license_files=["LICENSE"],
    keywords=["qiime2", "microbiome", "topic model", "logistic-tree normal", "LDA"],
    classifiers=[
        "Development Status :: 3 - Alpha",
        "Intended Audience :: Science/Research",
        "Programming Language :: Python :: 3",
        "Topic :: Scientific/Engineering :: Bio-Informatics",
    ],
    python_requires=">=3.9",
    packages=find_packages(include=["q2_ltnlda", "q2_ltnlda.*"]),
    package_data={
        "": ["*.bib", "*.tsv"],
        "q2_ltnlda": ["py.typed", "reports/**/*.html", "reports/**/*.js", "reports/**/*.css"],
    },
    # No version floors: QIIME 2 enforces them as it loads plugins, and one that is unmet breaks
    # every plugin. QIIME 2 itself is not on PyPI; it brings biom-format and scikit-bio.
    install_requires=[
        "h5py",
        "jinja2",
        "markupsafe",
        "numba",
        "numpy",
        "pandas",
        "plotly",
        "polyagamma",
        "psutil",
        "scipy",
        "threadpoolctl",
        "tqdm",
    ],
    extras_require={
        # Later releases of arviz-stats need a newer numpy than most QIIME 2 environments have.
        "test": [
            "arviz-stats==0.5.0; python_version >= '3.11'",
            "hypothesis",
            "grimp",
            "playwright",
            "pytest",
            "pytest-xdist",
        ],
        "packages": ["build"],
        "bench": ["scikit-learn", "statsmodels", "tomotopy"],
        "paper": ["matplotlib"],
        # Held to a minor release, so that a new rule or style cannot fail unchanged code.
        "lint": ["mypy==2.5.*", "ruff==0.17.*"],
    },
    entry_points={"qiime2.plugins": ["q2-ltnlda=q2_ltnlda.plugin_setup:plugin"]},
    # numba caches compiled kernels beside their source files.
    zip_safe=False,
)
