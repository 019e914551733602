// The ladder diagram of the messages around a finding.
import {gaps, messagesOf} from "./data.js";
import {aside, html, percent, svg} from "./dom.js";
import {duration, timeOfDay} from "./format.js";

const ROLE_ORDER = ["server", "proxy", null, "client"];
const ARROW_Y = 22;

// A lane for each address, or for each port where a host talks to itself.
function layLanes(messages) {
    const talkative = new Set(messages.filter((message) => message.source.address === message.destination.address)
        .map((message) => message.source.address));
    const nameOf = (node) => talkative.has(node.address) ? `${node.address}:${node.port}` : node.address;
    const roles = new Map(messages.flatMap((message) => [message.source, message.destination])
        .map((node) => [nameOf(node), talkative.has(node.address) ? null : node.role]));
    const names = [...roles.keys()].sort((a, b) => ROLE_ORDER.indexOf(roles.get(a)) - ROLE_ORDER.indexOf(roles.get(b)));
    const shares = names.map((_, index) => (index + 0.5) / names.length);
    return {names, roles, shares, shareOf: (node) => shares[names.indexOf(nameOf(node))]};
}

function joinRetransmissions(messages) {
    const rungs = [];
    for (const message of messages) {
        const last = rungs.at(-1);
        if (message.resent && last?.resent && last.source.address === message.source.address &&
            last.status === message.status) {
            Object.assign(last, {times: last.times + 1, until: message.time});
        } else {
            rungs.push({...message, times: 1, until: message.time});
        }
    }
    return rungs;
}

function rungLabel(message) {
    const name = message.status ? `${message.status} ${message.summary ?? ""}` : message.method;
    if (!message.resent) {
        return name;
    }
    const span = duration(message.until - message.time);
    return message.times > 1 ? `resent ${message.times} times in ${span}` : `${name} resent`;
}

function drawRung(message, lanes) {
    const [from, to] = [lanes.shareOf(message.source), lanes.shareOf(message.destination)];
    const back = to < from ? 9 : -9;
    const style = message.status >= 300 ? "refusal" : message.status ? "answer" : message.resent ? "resent" : "request";
    return svg("svg", {class: `arrow ${style}`, role: "img",
        "aria-label": `${rungLabel(message)} from ${message.source.address} to ${message.destination.address}`},
    lanes.shares.map((x) => svg("line", {class: "lifeline", x1: percent(x), x2: percent(x), y1: 0, y2: "100%"})),
    svg("line", {class: "shaft", x1: percent(from), x2: percent(to), y1: ARROW_Y, y2: ARROW_Y}),
    svg("svg", {x: percent(to), y: ARROW_Y}, svg("path", {d: `M0 0l${back} -4v8z`})),
    svg("text", {x: percent((from + to) / 2), y: ARROW_Y - 7}, rungLabel(message)));
}

function gapRemark(before, message) {
    const lost = gaps.filter((gap) => gap.from >= before.time && gap.to <= message.time)
        .reduce((sum, gap) => sum + gap.to - gap.from, 0);
    return lost > 0 && html("div", {class: "interlude"}, `Nothing was captured for ${duration(lost)}`);
}

export function ladder(finding) {
    const messages = joinRetransmissions(messagesOf(finding));
    const lanes = layLanes(messages);
    const captures = [...new Set(messages.map((message) => message.capture))];
    const letterOf = (capture) => captures.length > 1 ? `${String.fromCharCode(65 + captures.indexOf(capture))}: ` : "";
    let told = null;
    const rows = messages.map((message, index) => {
        const before = messages[index - 1];
        const isSubject = message.frame === finding.frame && message.capture === finding.capture;
        const isNews = !message.status && (message.summary !== told || before?.status > 0) && !message.resent;
        told = isNews ? message.summary : told;
        const state = `${message.own ? "own" : ""} ${isSubject ? `subject ${finding.rule.severity}` : ""}`;
        return [
            before && gapRemark(before, message),
            isNews && html("div", {class: `summary ${message.own ? "own" : ""}`}, message.summary),
            html("div", {class: `rung ${state}`},
                html("span", {}, timeOfDay(message.time),
                    html("b", {}, `${letterOf(message.capture)}frame ${message.frame}`)),
                drawRung(message, lanes)),
        ];
    });
    const heads = lanes.names.map((name) => html("span", {}, html("b", {}, lanes.roles.get(name)), name));
    return html("figure", {class: "ladder"}, html("figcaption", {}, "The messages around it"),
        html("div", {class: "lanes"}, heads), rows,
        captures.length > 1 && aside(captures.map((capture) => letterOf(capture) + capture).join(", ")));
}
