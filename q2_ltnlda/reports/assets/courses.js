"use strict";
// For an interaction: the course of each group along the other column.

// Give the groups of a column, or the lower and upper halves of a number.
function levelsOf(column) {
  if (!column.numeric) return groupsOf(column);
  const all = range(REPORT.samples.length);
  const mean = meanOf(all, (sample) => column.values[sample]);
  return [["below its mean", true], ["above its mean", false]].map(([label, isLow]) => ({ label, samples: all.filter((sample) => column.values[sample] < mean === isLow) }));
}

withFigure("courses", (figure) => {
  const named = (name) => COLUMNS.find((column) => column.name === name);
  const pairs = REPORT.interactions.map((pair) => pair.map(named).sort((a, b) => a.numeric - b.numeric));
  const chosen = figure.menu("Interaction", pairs.map((pair) => [`${pair[0].name} by ${pair[1].name}`, pair]));
  figure.show(() => {
    const [by, along] = chosen.value;
    const levels = levelsOf(by);
    const x = (sample) => (along.numeric ? along.values[sample] : along.group[sample]);
    const isFew = new Set(along.values).size <= 12;
    const atEach = (samples, y) => {
      const places = [...new Set(samples.map(x))].sort((a, b) => a - b);
      return { x: places, y: places.map((place) => meanOf(samples.filter((sample) => x(sample) === place), y)) };
    };
    const course = (level, k) => {
      const y = (sample) => REPORT.abundance[k][sample];
      return along.numeric && !isFew ? trend(level.samples, x, y) : atEach(level.samples, y);
    };
    const { panels, layout, ticks } = subcommunityPanels(figure, 260, along.numeric ? null : along.labels);
    const traces = EACH.flatMap((k) => {
      const { xaxis, yaxis, isFirst, ...place } = panels[k];
      layout[`xaxis${suffix(k)}`] = axis(along.numeric ? plain(along.title) : "", { domain: place.x, anchor: yaxis, showgrid: false, ...ticks });
      layout[`yaxis${suffix(k)}`] = axis(isFirst ? "Share of sample" : "", { domain: place.y, anchor: xaxis, tickformat: "~%", rangemode: "tozero" });
      return levels.map((level, at) => ({
        ...course(level, k), xaxis, yaxis, mode: "lines+markers", name: plain(clip(level.label, 24)), legendgroup: String(at), showlegend: k === 0,
        line: { color: REPORT.palette[at % REPORT.palette.length], width: 2.5 }, marker: { size: 5 },
      }));
    });
    const points = (k) => levels.flatMap((level) => {
      const { x: places, y } = course(level, k);
      return places.map((place, at) => [SUBCOMMUNITIES[k].id, level.label, along.numeric ? place : along.labels[place], y[at]]);
    });
    return {
      traces,
      layout: { ...layout, showlegend: true, legend: { title: { text: plain(clip(by.name, 24)) } } },
      note: "Each point is the mean of a group's samples there, not adjusted for anything.",
      rows: () => [["subcommunity", by.name, along.name, "mean"], ...EACH.flatMap(points)],
    };
  });
});
