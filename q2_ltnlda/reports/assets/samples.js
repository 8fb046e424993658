"use strict";
// Group and order the samples by their metadata, and stack their abundances.

const NO_VALUE = "no value";
// `values` are what samples are sorted and placed by, and `shown` is what the reader sees of one.
const COLUMNS = REPORT.metadata.columns.map((column) => {
  const { labels, group, numbers, isComplete, firstDate } = column;
  const values = numbers ?? group.map((at) => (isComplete || at < labels.length - 1 ? labels[at] : null));
  const date = (days) => new Date(Date.parse(`${firstDate}Z`) + days * 864e5).toISOString().slice(0, 10);
  const shown = (sample) => (firstDate && values[sample] !== null ? date(values[sample]) : values[sample]);
  return { ...column, values, shown, numeric: numbers !== null, title: firstDate ? `${column.name}, in days since ${date(0)}` : column.name };
});
const guessed = (role) => COLUMNS.find((column) => column.name === REPORT.metadata.guesses[role]) ?? null;
const columnOptions = (columns) => columns.map((column) => [column.name, column]);
const optionalColumns = (columns = COLUMNS) => [["(none)", null], ...columnOptions(columns)];
const naturally = new Intl.Collator("en", { numeric: true }).compare;

// The levels of a column are in order already, with the samples that have none last.
function compareSamples({ numeric, values, group }, first, second) {
  return group[first] - group[second] || (numeric ? values[first] - values[second] : 0);
}

// Give [{ label, samples }] for a column's values or ranges, with the samples that have none last.
function groupsOf(column) {
  if (!column) return [{ label: "all samples", samples: range(REPORT.samples.length) }];
  const groups = column.labels.map((label) => ({ label, samples: [] }));
  column.group.forEach((at, sample) => groups[at].samples.push(sample));
  return groups;
}

// Give the means of x and of y within runs of samples of similar x: a curve that assumes no shape.
function trend(samples, x, y) {
  const size = Math.max(samples.length / 12, 5);
  const runs = [[]];
  for (const sample of [...samples].sort((a, b) => x(a) - x(b))) {
    if (runs.at(-1).length >= size && x(sample) > x(runs.at(-1).at(-1))) runs.push([]);
    runs.at(-1).push(sample);
  }
  if (runs.length > 1 && runs.at(-1).length < size / 2) runs.at(-2).push(...runs.pop());
  return { x: runs.map((run) => meanOf(run, x)), y: runs.map((run) => meanOf(run, y)) };
}

const meanOf = (samples, value) => samples.reduce((sum, sample) => sum + value(sample), 0) / samples.length;
const leaders = (abundance) => abundance[0].map((_, at) => abundance.reduce((best, row, k) => (row[at] > abundance[best][at] ? k : best), 0));

// The sample's ID and its values in the columns in use, for a download or a tooltip.
const inUse = (columns) => [...new Set(columns)].filter((column) => column?.values);
const sampleHeadings = (columns) => ["sample-id", ...inUse(columns).map((column) => column.name)];
const sampleCells = (sample, columns) => [REPORT.samples[sample], ...inUse(columns).map((column) => column.shown(sample))];
function sampleTip(sample, columns) {
  const values = inUse(columns).map((column) => plain(`${column.name}: ${column.shown(sample) ?? NO_VALUE}`));
  return [`<b>${plain(clip(REPORT.samples[sample], 60))}</b>`, ...values].join("<br>");
}

// Add menus that arrange the samples; return a function that gives the arrangement.
function arrangementMenus(figure, abundance) {
  const leader = leaders(abundance);
  // Time orders the samples of a few subjects. Those of many would look like a barcode.
  const time = groupsOf(guessed("subject")).length <= 3 ? guessed("time") : null;
  const byLeader = { name: "their main subcommunity", order: (a, b) => leader[a] - leader[b] || abundance[leader[b]][b] - abundance[leader[a]][a] };
  const byId = { name: "their ID", order: (a, b) => naturally(REPORT.samples[a], REPORT.samples[b]) };
  const group = figure.menu("Group by", optionalColumns(), guessed("group"));
  const sort = figure.menu("Sort by", [["main subcommunity", byLeader], ["sample ID", byId], ...columnOptions(COLUMNS)], time);
  return () => {
    const { values, order = (a, b) => compareSamples(sort.value, a, b) || byLeader.order(a, b) } = sort.value;
    const groups = groupsOf(group.value);
    // Sorting by time also puts phases of a study in their order.
    if (sort.value.numeric && !group.value?.numeric) {
      const earliest = (each) => each.samples.reduce((least, sample) => Math.min(least, values[sample] ?? Infinity), Infinity);
      groups.sort((a, b) => earliest(a) - earliest(b) || 0);
    }
    if (sort.value === byLeader && groups.length > 6 && !group.value.numeric) {
      const means = abundance.map((row) => groups.map((each) => meanOf(each.samples, (sample) => row[sample])));
      leaders(means).forEach((k, at) => (groups[at].place = k - means[k][at] / 2));
      groups.sort((a, b) => a.place - b.place);
    }
    const gap = Math.min(REPORT.samples.length / 90, REPORT.samples.length / groups.length / 4);
    let next = 0;
    for (const each of groups) {
      each.samples.sort(order);
      each.start = next;
      next += each.samples.length + gap;
    }
    const samples = groups.flatMap((each) => each.samples);
    const x = groups.flatMap((each) => each.samples.map((_, at) => each.start + at + 0.5));
    return { groups, samples, x, width: next - gap, columns: [group.value, sort.value] };
  };
}

// Give the axis of arranged samples that is `pixels` long, and the `extra` height of its labels.
function samplesAxis({ groups, samples, x, width, columns: [group] }, pixels) {
  let { ticks, extra } = { ticks: { tickvals: [] }, extra: 0 };
  if (group) {
    ({ ticks, extra } = ticksAt(groups.map((each) => each.start + each.samples.length / 2), groups.map((each) => each.label), width, pixels));
  } else if (samples.length <= pixels / 15) {
    ({ ticks, extra } = ticksAt(x, samples.map((sample) => REPORT.samples[sample]), width, pixels));
  }
  return { xaxis: axis(group ? plain(group.name) : "Samples", { range: [0, width], showgrid: false, showline: false, ...ticks }), extra };
}

// A screen has no space for more columns.
const SAMPLES_IN_COLUMN = Math.ceil(REPORT.samples.length / 2500);
const ABOUT_THINNING = SAMPLES_IN_COLUMN > 1 ? `One sample in ${SAMPLES_IN_COLUMN} is drawn. The download has all.` : "";

// One filled staircase for each subcommunity draws far faster than a bar for each sample.
function stackedTraces({ groups, columns }, abundance, subcommunities, order, panel = 0) {
  const yaxis = `y${suffix(panel)}`;
  const drawn = groups.map((each) => range(Math.ceil(each.samples.length / SAMPLES_IN_COLUMN)).map((at) => at * SAMPLES_IN_COLUMN));
  const edges = groups.flatMap((each, at) => [...drawn[at], each.samples.length].map((place) => each.start + place));
  const samples = groups.map((each, at) => drawn[at].map((place) => each.samples[place]));
  const x = groups.flatMap((each, at) => drawn[at].map((place) => each.start + place + 0.5));
  let level = REPORT.samples.map(() => 0);
  const traces = order.map((k, place) => {
    level = level.map((value, sample) => value + abundance[k][sample]);
    const y = samples.flatMap((own) => [...own.map((sample) => level[sample]), 0]);
    const look = { mode: "lines", line: { width: 0, shape: "hv", simplify: false }, fillcolor: subcommunities[k].colour };
    return { x: edges, y, fill: place ? "tonexty" : "tozeroy", name: titleOf(subcommunities[k]), hoverinfo: "skip", yaxis, ...look };
  });
  const shares = (sample) => order.map((k) => `${titleOf(subcommunities[k])}: ${percent(abundance[k][sample])}`);
  const hovertext = samples.flat().map((sample) => [sampleTip(sample, columns), ...shares(sample)].join("<br>"));
  const unseen = { mode: "lines", line: { width: 0, color: "#fff" }, showlegend: false };
  return [...traces, { x, y: x.map(() => 0.5), hovertext, hoverinfo: "text", yaxis, ...unseen }];
}
