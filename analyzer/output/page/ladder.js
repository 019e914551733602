// The ladder diagram of the messages around a finding.
import {gaps, stepsOf} from "./data.js";
import {aside, html, percent, svg} from "./dom.js";
import {duration, timeOfDay} from "./wording.js";

const ROLE_ORDER = ["server", "proxy", null, "client"];
const ARROW_Y = 22;

// A lane for each address, or for each port where a host talks to itself.
function layLanes(steps) {
    const talkative = new Set(steps.filter((step) => step.source.address === step.destination.address)
        .map((step) => step.source.address));
    const nameOf = (node) => talkative.has(node.address) ? `${node.address}:${node.port}` : node.address;
    const roles = new Map(steps.flatMap((step) => [step.source, step.destination])
        .map((node) => [nameOf(node), talkative.has(node.address) ? null : node.role]));
    const names = [...roles.keys()].sort((a, b) => ROLE_ORDER.indexOf(roles.get(a)) - ROLE_ORDER.indexOf(roles.get(b)));
    const shares = names.map((_, index) => (index + 0.5) / names.length);
    return {names, roles, shares, shareOf: (node) => shares[names.indexOf(nameOf(node))]};
}

function foldRetransmissions(steps) {
    const rungs = [];
    for (const step of steps) {
        const last = rungs.at(-1);
        if (step.resent && last?.resent && last.source.address === step.source.address && last.status === step.status) {
            Object.assign(last, {times: last.times + 1, until: step.time});
        } else {
            rungs.push({...step, times: 1, until: step.time});
        }
    }
    return rungs;
}

function rungLabel(step) {
    const name = step.status ? `${step.status} ${step.words ?? ""}` : step.method;
    if (!step.resent) {
        return name;
    }
    return step.times > 1 ? `resent ${step.times} times in ${duration(step.until - step.time)}` : `${name} resent`;
}

function drawRung(step, lanes) {
    const [from, to] = [lanes.shareOf(step.source), lanes.shareOf(step.destination)];
    const back = to < from ? 9 : -9;
    const style = step.status >= 300 ? "refusal" : step.status ? "answer" : step.resent ? "resent" : "request";
    return svg("svg", {class: `arrow ${style}`, role: "img",
        "aria-label": `${rungLabel(step)} from ${step.source.address} to ${step.destination.address}`},
    lanes.shares.map((x) => svg("line", {class: "lifeline", x1: percent(x), x2: percent(x), y1: 0, y2: "100%"})),
    svg("line", {class: "shaft", x1: percent(from), x2: percent(to), y1: ARROW_Y, y2: ARROW_Y}),
    svg("svg", {x: percent(to), y: ARROW_Y}, svg("path", {d: `M0 0l${back} -4v8z`})),
    svg("text", {x: percent((from + to) / 2), y: ARROW_Y - 7}, rungLabel(step)));
}

function gapRemark(before, step) {
    const lost = gaps.filter((gap) => gap.from >= before.time && gap.to <= step.time)
        .reduce((sum, gap) => sum + gap.to - gap.from, 0);
    return lost > 0 && html("div", {class: "interlude"}, `Nothing was captured for ${duration(lost)}`);
}

export function ladder(finding) {
    const steps = foldRetransmissions(stepsOf(finding));
    const lanes = layLanes(steps);
    const captures = [...new Set(steps.map((step) => step.capture))];
    const letterOf = (capture) => captures.length > 1 ? `${String.fromCharCode(65 + captures.indexOf(capture))}: ` : "";
    let told = null;
    const rows = steps.map((step, index) => {
        const before = steps[index - 1];
        const isSubject = step.frame === finding.frame && step.capture === finding.capture;
        const isNews = !step.status && (step.words !== told || before?.status > 0) && !step.resent;
        told = isNews ? step.words : told;
        const state = `${step.own ? "own" : ""} ${isSubject ? `subject ${finding.rule.severity}` : ""}`;
        return [
            before && gapRemark(before, step),
            isNews && html("div", {class: `summary ${step.own ? "own" : ""}`}, step.words),
            html("div", {class: `rung ${state}`},
                html("span", {}, timeOfDay(step.time), html("b", {}, `${letterOf(step.capture)}frame ${step.frame}`)),
                drawRung(step, lanes)),
        ];
    });
    const heads = lanes.names.map((name) => html("span", {}, html("b", {}, lanes.roles.get(name)), name));
    return html("figure", {class: "ladder"}, html("figcaption", {}, "The messages around it"),
        html("div", {class: "lanes"}, heads), rows,
        captures.length > 1 && aside(captures.map((capture) => letterOf(capture) + capture).join(", ")));
}
