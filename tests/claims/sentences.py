"""Hold the averages and the directions in a finding against the values that it is about."""

import re

from .study import SHARE, shows

_CHANGE = rf"(?:(rises|falls) from ({SHARE}) to ({SHARE})|stays at ({SHARE}))"
_GROUP = r"(?:under (.+?)|where “(.+?)” is (.+?))"
_SPAN = r"(\(.+?\)|\S+)"
_END = r"(?=,| \(|\.(?: |$)|$)"
_AS = rf"as “(.+?)” goes from {_SPAN} to {_SPAN}{_END}"


class Sentence:
    """``values`` are by sample, for the samples that were tested. ``by`` are columns of groups."""

    def __init__(self, study, text, values, by=()):
        self.study, self.text, self.values, self.by = study, text, values, by
        self.is_in_reference = values.notna()
        if by and (reference := re.search(rf", under (?!0\.001%)(.+?){_END}", text)):
            self.is_in_reference &= study.where_any(by, reference[1])[values.index]

    def mean(self, *conditions):
        is_in = self.is_in_reference.copy()
        for column, value in conditions:
            is_in &= self.study.where_any([column] if column else self.by, value)[self.values.index]
        return self.values[is_in].mean()

    def _is_change(self, told, before, after):
        verb, start, end, level = told
        if level:
            return shows(level, before) and shows(level, after)
        return shows(start, before) and shows(end, after) and (verb == "rises") == (after > before)

    def _each_groups_change(self):
        for told in re.findall(rf"{_CHANGE} {_GROUP}, and {_CHANGE} {_GROUP}, {_AS}", self.text):
            along, *occasions = told[14:]
            for part in (told[:7], told[7:14]):
                group = (None, part[4]) if part[4] else part[5:7]
                yield self._is_change(
                    part[:4], *(self.mean(group, (along, it)) for it in occasions)
                )

    def _one_course(self):
        for told in re.findall(rf"{_CHANGE} {_AS}", self.text):
            yield self._is_change(told[:4], *(self.mean((told[4], it)) for it in told[5:]))
        if curve := re.search(
            r"(rises and then falls|falls and then rises|changes) with “(.+?)”: (.*)", self.text
        ):
            told = re.findall(rf"({SHARE}) at {_SPAN}(?=,| to | \(q|$)", curve[3])
            means = [self.mean((curve[2], span)) for _, span in told]
            yield len(told) > 1 and all(shows(it[0], mean) for it, mean in zip(told, means))
            if curve[1] != "changes" and len(means) == 3:
                yield means[1] == (max if curve[1].startswith("rises") else min)(means)

    def _two_groups(self):
        than = r"where “(.+?)” is (.+?) than where it is (.+?)"
        for side, column, group, baseline, *told in re.findall(
            rf"is (more|less) abundant {than}: ({SHARE}) against ({SHARE})", self.text
        ):
            means = self.mean((column, group)), self.mean((column, baseline))
            yield all(map(shows, told, means)) and (side == "more") == (means[0] > means[1])
        for column, group, baseline, *told in re.findall(
            rf"{than}{_END}.*plain averages there are ({SHARE}) and ({SHARE})", self.text
        ):
            yield all(map(shows, told, (self.mean((column, it)) for it in (group, baseline))))
        for *told, column, group, baseline in re.findall(
            rf"{_CHANGE} where “([^”]+)” is ([^“]+?), against (.+?), but", self.text
        ):
            yield self._is_change(told, *(self.mean((column, it)) for it in (baseline, group)))

    def verdicts(self):
        """Say of each claim whether it holds. A sentence with none cannot be checked."""
        return [*self._each_groups_change(), *self._one_course(), *self._two_groups()]
