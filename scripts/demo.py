"""Analyse a simulated study, or the user's own, through the qiime CLI. With K, do one fit.

`make demo` runs this, with its TABLE, TREE, K and C in the variables DEMO_TABLE and so on.
"""

import importlib.util
import itertools
import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

RESULTS = Path("demo")
OUTPUTS = {
    "abundance.qza": "each sample's share of each subcommunity",
    "composition.qza": "each subcommunity's share of each feature",
    "model.qza": "the fitted model, with intervals and diagnostics",
    "summary.qzv": "the report",
    "tuning_plot.qzv": "how K and C were chosen",
}


def qiime_command():
    """The CLI of this Python's environment, which need not be the one on PATH."""
    script = Path(sysconfig.get_path("scripts"), "qiime")
    module = "rachis_cli" if importlib.util.find_spec("rachis_cli") else "q2cli"
    return [str(script)] if script.exists() else [sys.executable, "-m", module]


def qiime(*words):
    """Show a command as the user would type it, and run it."""
    words = [str(word) for word in words]
    print(f"\n$ qiime {shlex.join(words)}", flush=True)
    if subprocess.run([*qiime_command(), *words]).returncode:
        sys.exit("The demo stopped, because the command above failed.")


def given_file(name):
    text = os.environ.get(f"DEMO_{name}")
    if not text:
        return None
    path = Path(text).expanduser()
    if not path.is_file():
        sys.exit(f"{name}={text} is not a file. Relative paths start from {Path.cwd()}.")
    return path


def given_number(name):
    text = os.environ.get(f"DEMO_{name}")
    if not text:
        return None
    if not text.isdecimal() or int(text) < 1:
        sys.exit(f"{name} must be a positive whole number, not {text!r}.")
    return int(text)


def new_run_folder():
    """Make demo/run-N, numbered after all earlier runs so that none is overwritten."""
    RESULTS.mkdir(exist_ok=True)
    suffixes = [path.name[len("run-") :] for path in RESULTS.glob("run-*")]
    last = max((int(suffix) for suffix in suffixes if suffix.isdecimal()), default=0)
    for number in itertools.count(last + 1):
        folder = RESULTS / f"run-{number}"
        try:
            folder.mkdir()
        except FileExistsError:
            continue
        return folder


def import_file(source, semantic_type, artifact, *options):
    paths = ["--input-path", source, "--output-path", artifact]
    qiime("tools", "import", "--type", semantic_type, *options, *paths)
    return artifact


def import_profile(path, folder):
    from q2_ltnlda import InputError
    from q2_ltnlda.data.profiles.reading import read_profile_file

    try:
        kind = "Frequency" if read_profile_file(path).has_counts else "RelativeFrequency"
    except InputError as error:
        sys.exit(f"{path} could not be read. {error}")
    layout = "--input-format", "TaxonomicProfilesFormat"
    return import_file(path, f"FeatureTable[{kind}]", folder / "table.qza", *layout)


def table_artifact(path, folder):
    if zipfile.is_zipfile(path):
        return path

    import h5py
    from demo_table import is_profile, read_text_table

    if not h5py.is_hdf5(path) and is_profile(path):
        return import_profile(path, folder)

    # QIIME 2 imports BIOM's HDF5 form; its JSON form and plain tables are converted first.
    if not h5py.is_hdf5(path):
        try:
            counts = read_text_table(path)
        except Exception as error:  # biom has no one error for a file that it cannot parse
            sys.exit(
                f"{path} could not be read as a table ({error}). Give a .qza, a .biom, or a "
                "UTF-8 .tsv or .csv with a row per feature and a column per sample."
            )
        path = folder / "table.biom"
        with h5py.File(path, "w") as file:
            counts.to_hdf5(file, generated_by="q2-ltnlda")
    with h5py.File(path) as file:
        values = file["sample/matrix/data"][:] if "sample/matrix/data" in file else []
    kind = "RelativeFrequency" if any(value % 1 for value in values) else "Frequency"
    return import_file(path, f"FeatureTable[{kind}]", folder / "table.qza")


def tree_artifact(path, table, folder):
    tree = folder / "tree.qza"
    if path is None:
        print("\nNo TREE was given, so one is made from the feature IDs, which must be lineages.")
        qiime("ltnlda", "tree-from-taxonomy", "--i-table", table, "--o-tree", tree)
        return tree
    if zipfile.is_zipfile(path):
        return path

    from demo_table import read_text

    try:
        text = read_text(path)
    except ValueError as error:
        sys.exit(f"{path} could not be read as a tree ({error}). Give a .qza, or Newick in UTF-8.")
    (folder / "tree.nwk").write_bytes(text.encode())
    return import_file(folder / "tree.nwk", "Phylogeny[Rooted]", tree)


def simulate(k, folder):
    qiime("ltnlda", "simulate", "--p-k", k, "--p-random-seed", 1, "--output-dir", folder)
    return folder / "table.qza", folder / "tree.qza"


def analyze(table, tree, c, folder):
    inputs = ["--i-table", table, "--i-phylogeny", tree]
    parameters = ["--p-n-threads", "auto", *(["--p-c-values", c] if c else [])]
    qiime("ltnlda", "analyze", *inputs, *parameters, "--verbose", "--output-dir", folder)


def fit(table, tree, k, c, folder):
    inputs = ["--i-table", table, "--i-phylogeny", tree]
    parameters = ["--p-k", k, "--p-c", c, "--p-n-threads", "auto"]
    qiime("ltnlda", "fit-ltnlda", *inputs, *parameters, "--verbose", "--output-dir", folder)


def summarize(folder):
    paths = ["--i-model", folder / "model.qza", "--o-visualization", folder / "summary.qzv"]
    qiime("ltnlda", "summarize", *paths)


def report(folder, simulated):
    print(f"\nThe results are in {(folder / 'fit').resolve()}")
    for name, meaning in OUTPUTS.items():
        if (folder / "fit" / name).exists():
            print(f"  {name:<17}{meaning}")
    if simulated:
        print(f"The simulated study and its true values are in {(folder / 'study').resolve()}")
    script = Path(qiime_command()[0])
    if script.name == "qiime" and shutil.which("qiime") != str(script):
        activate = shlex.quote(str(script.with_name("activate")))
        print(f"To run qiime commands yourself, first run: source {activate}")
    summary = shlex.quote(str(folder / "fit" / "summary.qzv"))
    print(f"Open the summary with: qiime tools view {summary}")


def main():
    table, tree = given_file("TABLE"), given_file("TREE")
    k, c = given_number("K"), given_number("C")
    simulated = table is None

    # The CLI caches its commands by plugin version, so it can miss changes to a checkout.
    subprocess.run([*qiime_command(), "dev", "refresh-cache"], capture_output=True)

    folder = new_run_folder()
    try:
        if simulated:
            table, tree = simulate(k or 4, folder / "study")
        else:
            table = table_artifact(table, folder)
            tree = tree_artifact(tree, table, folder)
        if k is None:
            analyze(table, tree, c, folder / "fit")
        else:
            fit(table, tree, k, c or 5, folder / "fit")
            summarize(folder / "fit")
    finally:
        if not any(folder.iterdir()):
            folder.rmdir()
    report(folder, simulated)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
