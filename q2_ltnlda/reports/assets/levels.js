"use strict";
// How the subcommunities nest: a column for each level, from the whole community to this model.

withFigure("levels", (figure) => {
  const { branches, levels, kinds } = REPORT.levels;
  const unchecked = { name: "Not checked", gloss: "", colour: "#8A939C" };
  const SYMBOLS = { group: "circle", single: "diamond", local: "circle-open" };
  const dots = levels.flatMap((level, at) => level.branches.map((branch, place) => ({ ...branches[branch], k: at + 1, number: place + 1, name: level.names[place] })));
  const parentOf = (dot) => dots.find((other) => other.k === dot.k - 1 && other.members.includes(dot.members[0]));
  const measures = (dot) => (dot.kind ? `<br>${kinds[dot.kind].name}: replication ${dot.replication.toFixed(2)}, cohesion ${dot.cohesion.toFixed(2)}` : "");
  const flow = (dot) => {
    const [from, largest] = [parentOf(dot), SUBCOMMUNITIES[dot.members[0]]];
    const steps = range(9).map((step) => step / 8);
    return {
      x: steps.map((step) => from.k + step), y: steps.map((step) => from.row + (dot.row - from.row) * step * step * (3 - 2 * step)),
      mode: "lines", line: { color: translucent(largest.colour, 0.45), width: 1.5 + 16 * dot.share }, hoverinfo: "skip", showlegend: false,
    };
  };
  const ofKind = (kind) => {
    const [own, look] = [dots.filter((dot) => dot.kind === kind), kinds[kind] ?? unchecked];
    return {
      x: own.map((dot) => dot.k), y: own.map((dot) => dot.row), mode: "markers", name: look.name, showlegend: false, cliponaxis: false,
      marker: { symbol: SYMBOLS[kind] ?? "square", size: own.map((dot) => 7 + 14 * Math.sqrt(dot.share)), color: look.colour, opacity: 1, line: { width: kind === "local" ? 2 : 0 } },
      hovertext: own.map((dot) => `Level ${dot.k}: ${dot.number}. ${taxon(dot.name)}, ${percent(dot.share)}${measures(dot)}`), hoverinfo: "text",
    };
  };
  figure.show(() => {
    const isWide = figure.plot.clientWidth >= 900;
    const edge = isWide ? 0.42 : 0.4;
    const label = (text, x, y, color = INK) => ({ text, x, y, xref: "paper", xanchor: "left", align: "left", showarrow: false, font: { color, size: isWide ? 13 : 11 } });
    const labels = SUBCOMMUNITIES.flatMap((each, at) => {
      const [{ row }, look] = [branches[at], kinds[each.kind]];
      const name = label(`${titleOf(each, isWide ? 40 : 36)} (${Math.round(100 * each.share)}%)`, edge + 0.005, row);
      return look ? [name, label(`<b>${look.name}</b>${isWide ? `: ${look.gloss}` : ""}`, isWide ? 0.74 : 0.88, row, look.colour)] : [name];
    });
    return {
      traces: [...dots.filter((dot) => dot.k > 1).map(flow), ...[...new Set(dots.map((dot) => dot.kind))].map(ofKind)],
      layout: {
        height: 32 * SUBCOMMUNITIES.length + 64, margin: { l: 8, r: 4, t: 6, b: 44 }, annotations: labels,
        xaxis: axis("Level: the number of subcommunities", { domain: [0, edge], tickvals: levels.map((_, at) => at + 1), tickangle: 0, range: [0.6, levels.length + 0.4], fixedrange: true }),
        yaxis: { visible: false, range: [SUBCOMMUNITIES.length - 0.4, -0.6], fixedrange: true },
      },
      rows: () => [
        ["level", "subcommunity", "name", "share", "kind", "replication", "cohesion", "made-of"],
        ...dots.map((dot) => [dot.k, `subcommunity-${dot.number}`, dot.name, dot.share, dot.kind, dot.replication, dot.cohesion, dot.members.map((at) => SUBCOMMUNITIES[at].id).join(",")]),
      ],
    };
  });
});
