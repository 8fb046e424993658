"""The real studies, with the columns that a user would give and the questions to ask."""

import numpy as np
import pandas as pd

from .study import Course, Question, Study

# Those that corpus.tsv does not list, or that have too few subjects for its question: the
# subjects, the batches and the questions.
_OTHERS = {
    "antibiotics": (None, None, [Question(["condition"], ["ind"])]),
    "brooks-mocks": (None, None, [Question(["mixture_type"])]),
    "crc-cohorts": (None, "study", [Question(["condition"], ["study"])]),
    "ecam": (
        "host_subject_id",
        None,
        [Question(["month"]), Question(["delivery*month"], curves=["month"])],
    ),
    "gut-lifespan": ("subject", None, [Question(["age_years"], ["cohort"], ["age_years"])]),
    "hmp-v35": (None, None, [Question(["env"])]),
    "ibs-mars": ("subject", None, [Question(["study_group"])]),
    "moving-pictures": (None, None, [Question(["body-site"], ["subject"])]),
    "oral-mucosa": ("subject", "plate", [Question(["site"], ["subject"])]),
    "patient-f": (None, None, [Question(["time"], curves=["time"])]),
    "ravel-cst": (None, None, [Question(["pH"])]),
    "two-primers": ("specimen", "primers", [Question(["bodysite*primers"])]),
    "vaginal-pregnancy": ("SubjectID", None, [Question(["Outcome*GWcoll"], ["Cohort"])]),
}
_COURSES = {
    "antibiotics": Course("ind", "time", baseline=11),
    "ecam": Course("host_subject_id", "month", group="delivery"),
    "fmt-kump": Course("subject", "day", baseline=1, donor="donor", group="response"),
    "ibd": Course("host_subject_id", "timepoint", group="ibd"),
    "infant-birth-mode": Course("subject", "age_days", group="birth_mode"),
    "mouse-apnea": Course("mouse", "age_weeks", group="exposure"),
}
_MOST_WORDS = {"ibd": 3000}
_MORE_QUESTIONS = {"fmt-kump": [Question(["response*day"], curves=["day"])]}


def real_names(studies):
    return sorted(table.parent.name for table in studies.glob("*/table.qza"))


def real(studies, name, folder):
    for file in (studies / name).iterdir():
        (folder / file.name).symlink_to(file)
    if name in _OTHERS:
        subject, batches, questions = _OTHERS[name]
        return Study(folder, questions, subject, batches, course=_COURSES.get(name))
    listed = pd.read_table(studies / "corpus.tsv", index_col=0, keep_default_na=False).loc[name]
    questions = [Question([listed["label"]]), *_MORE_QUESTIONS.get(name, [])]
    subject, batches = listed["subject"] or None, listed["batch"] or None
    return Study(
        folder,
        questions,
        subject,
        batches,
        most_words=_MOST_WORDS.get(name, np.inf),
        course=_COURSES.get(name),
    )
