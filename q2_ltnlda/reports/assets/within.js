"use strict";
// A term's effect within each level of a column that is adjusted for, above the pooled one.

withFigure("within", (figure) => {
  const chosen = figure.menu("Effect", REPORT.within.map((each) => [`${each.title}, in each ${each.column}`, each]));
  figure.show(() => {
    const { term, column, levels, effect, margin } = chosen.value;
    const pooled = REPORT.effects.filter((row) => row.term === term);
    const labels = [...levels, "pooled"];
    const centre = (k) => [...effect.map((row) => row[k]), pooled[k].effect];
    const half = (k) => [...margin.map((row) => row[k]), pooled[k].upper - pooled[k].effect];
    const { panels, layout } = subcommunityPanels(figure, 22 * labels.length + 100);
    const traces = EACH.map((k) => {
      const { xaxis, yaxis, isFirst, x, y } = panels[k];
      layout[`xaxis${suffix(k)}`] = axis("Percentage points", { domain: x, anchor: yaxis, zeroline: true, zerolinecolor: INK, rangemode: "tozero", nticks: 4, tickangle: 0 });
      layout[`yaxis${suffix(k)}`] = axis("", {
        domain: y, anchor: xaxis, tickvals: range(labels.length), ticktext: labels.map((label) => plain(clip(label, 40))), showticklabels: isFirst, range: [labels.length - 0.5, -0.5], showline: false,
      });
      return {
        x: centre(k), y: range(labels.length), xaxis, yaxis, mode: "markers", hoverinfo: "x",
        error_x: { array: half(k), color: "#535c66", thickness: 1.5, width: 0 },
        marker: { color: SUBCOMMUNITIES[k].colour, size: [...levels.map(() => 8), 13], symbol: [...levels.map(() => "circle"), "diamond"] },
      };
    });
    const lines = (k) => labels.map((label, at) => [SUBCOMMUNITIES[k].id, label, ...[0, -1, 1].map((side) => centre(k)[at] + side * half(k)[at])]);
    return { traces, layout, rows: () => [["subcommunity", column, "effect", "lower", "upper"], ...EACH.flatMap(lines)] };
  });
});
