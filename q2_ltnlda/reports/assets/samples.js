"use strict";
// Group and order the samples by their metadata, and stack their abundances.

const NO_VALUE = "no value";
const COLUMNS = REPORT.metadata.columns;
const guessed = (role) => COLUMNS.find((column) => column.name === REPORT.metadata.guesses[role]) ?? null;
const columnOptions = (columns) => columns.map((column) => [column.name, column]);
const optionalColumns = (columns = COLUMNS) => [["(none)", null], ...columnOptions(columns)];
const naturally = new Intl.Collator("en", { numeric: true }).compare;

function compareValues(first, second) {
  if (first === null || second === null) return (first === null) - (second === null);
  return typeof first === "number" ? first - second : naturally(first, second);
}

// Give [{ label, samples }] for a column's values, with the samples that have none last.
function groupsOf(column) {
  if (!column) return [{ label: "all samples", samples: range(REPORT.samples.length) }];
  const members = new Map();
  column.values.forEach((value, sample) => {
    if (!members.has(value)) members.set(value, []);
    members.get(value).push(sample);
  });
  const label = (value) => String(value ?? NO_VALUE);
  return [...members.keys()].sort(compareValues).map((value) => ({ label: label(value), samples: members.get(value) }));
}

// The sample's ID and its values in the columns in use, for a download or a tooltip.
const inUse = (columns) => [...new Set(columns)].filter((column) => column?.values);
const sampleHeadings = (columns) => ["sample-id", ...inUse(columns).map((column) => column.name)];
const sampleCells = (sample, columns) => [REPORT.samples[sample], ...inUse(columns).map((column) => column.values[sample])];
function sampleTip(sample, columns) {
  const values = inUse(columns).map((column) => plain(`${column.name}: ${column.values[sample] ?? NO_VALUE}`));
  return [`<b>${plain(clip(REPORT.samples[sample], 60))}</b>`, ...values].join("<br>");
}

// Add menus that arrange the samples; return a function that gives the arrangement.
function arrangementMenus(figure, abundance) {
  const leader = REPORT.samples.map((_, at) => abundance.reduce((best, row, k) => (row[at] > abundance[best][at] ? k : best), 0));
  const byLeader = { order: (a, b) => leader[a] - leader[b] || abundance[leader[b]][b] - abundance[leader[a]][a] };
  const byId = { order: (a, b) => naturally(REPORT.samples[a], REPORT.samples[b]) };
  const group = figure.menu("Group by", optionalColumns(), guessed("group"));
  const sort = figure.menu("Sort by", [["main subcommunity", byLeader], ["sample ID", byId], ...columnOptions(COLUMNS)], guessed("time"));
  return () => {
    const { values, order = (a, b) => compareValues(values[a], values[b]) || byLeader.order(a, b) } = sort.value;
    const groups = groupsOf(group.value);
    // Sorting by time also puts phases of a study in their order.
    if (sort.value.numeric && !group.value?.numeric) {
      const earliest = (each) => each.samples.reduce((least, sample) => Math.min(least, values[sample] ?? Infinity), Infinity);
      groups.sort((a, b) => earliest(a) - earliest(b) || 0);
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

function samplesAxis({ groups, samples, x, width, columns: [group] }) {
  let ticks = { tickvals: [] };
  if (group) {
    const shown = groups.filter((_, at) => (groups.length - 1 - at) % Math.ceil(groups.length / 60) === 0);
    ticks = {
      tickvals: shown.map((each) => each.start + each.samples.length / 2),
      ticktext: shown.map((each) => plain(clip(each.label, 24))),
    };
  } else if (samples.length <= 70) {
    ticks = { tickvals: x, ticktext: samples.map((sample) => plain(clip(REPORT.samples[sample], 16))) };
  }
  return axis(group ? plain(group.name) : "Samples", { range: [0, width], showgrid: false, showline: false, ...ticks });
}

// One filled staircase for each subcommunity draws far faster than a bar for each sample.
function stackedTraces({ groups, samples, x, columns }, abundance, subcommunities, order, panel = 0) {
  const yaxis = `y${suffix(panel)}`;
  const edges = groups.flatMap((each) => range(each.samples.length + 1).map((at) => each.start + at));
  let level = REPORT.samples.map(() => 0);
  const traces = order.map((k, place) => {
    level = level.map((value, sample) => value + abundance[k][sample]);
    const y = groups.flatMap((each) => [...each.samples.map((sample) => level[sample]), 0]);
    const look = { mode: "lines", line: { width: 0, shape: "hv", simplify: false }, fillcolor: subcommunities[k].colour };
    return { x: edges, y, fill: place ? "tonexty" : "tozeroy", name: subcommunities[k].id, hoverinfo: "skip", yaxis, ...look };
  });
  const shares = (sample) => order.map((k) => `${subcommunities[k].id}: ${percent(abundance[k][sample])}`);
  const hovertext = samples.map((sample) => [sampleTip(sample, columns), ...shares(sample)].join("<br>"));
  const unseen = { mode: "lines", line: { width: 0, color: "#fff" }, showlegend: false };
  return [...traces, { x, y: x.map(() => 0.5), hovertext, hoverinfo: "text", yaxis, ...unseen }];
}
