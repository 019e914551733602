// One user's states over time, with the gaps between captures.
import {earlierStatesOf, endOfCaptures, eventsOf, findingsOf, gaps, SEVERITIES} from "./data.js";
import {aside, disclosure, html, paged, percent, svg} from "./dom.js";
import {count, dateAndTime, duration, frameName, timeOfDay} from "./format.js";

const PER_GROUP = ["alert-area", "group-area", "affiliation"];
const STATE_ORDER = [...PER_GROUP, "emergency", "alert", "location-configuration", "functional-alias", "binding"];
const TONES = new Map(Object.entries({
    "inside": "on", "yes": "on", "outside": "off", "no": "off", "no-alert": "off",
    "set": "alarm", "initiated": "alarm", "confirm-pending": "alarm", "cancel-pending": "alarm",
}));
const TICK_SECONDS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600, 43200, 86400, 604800];
// Shares of the width.
const TICK_SPACING = 0.12;
const LABEL_ROOM = 0.06;
const HAIRLINE = 0.003;

const MAX_TRACKS = 60;
const DAY = 86400000;

// The stretches that were captured, from the one with the user's first event to the one with their last.
function coveredStretches(user, times) {
    const [first, last] = [times.reduce((a, b) => Math.min(a, b)), times.reduce((a, b) => Math.max(a, b))];
    const starts = [0, ...gaps.map((gap) => gap.to)];
    const stretches = starts.map((from, index) => ({from, to: gaps[index]?.from ?? endOfCaptures}))
        .filter((stretch) => stretch.to >= first && stretch.from <= last);
    if (!stretches.length) {
        return [{from: first, to: last}];
    }
    stretches[0].from = user.before ? first : stretches[0].from;
    stretches.at(-1).to = user.after ? last : stretches.at(-1).to;
    return stretches;
}

// A gap gets a fixed width however long it was, so that a night between two captures does not flatten them.
function timeScale(stretches) {
    const gapShare = Math.min(0.06, 0.3 / stretches.length);
    const length = (stretch) => Math.max(stretch.to - stretch.from, 1);
    const total = stretches.reduce((sum, stretch) => sum + length(stretch), 0);
    const perMillisecond = (1 - gapShare * (stretches.length - 1)) / total;
    let left = 0;
    for (const stretch of stretches) {
        Object.assign(stretch, {left, right: left + length(stretch) * perMillisecond});
        left = stretch.right + gapShare;
    }
    function shareOf(time) {
        const stretch = stretches.findLast((each) => each.from <= time) ?? stretches[0];
        return Math.max(stretch.left, Math.min(stretch.left + (time - stretch.from) * perMillisecond, stretch.right));
    }
    return {stretches, perMillisecond, shareOf};
}

function drawGaps({stretches}, labelled) {
    return stretches.slice(1).map((stretch, index) => {
        const before = stretches[index];
        const length = duration(stretch.from - before.to);
        return [
            svg("rect", {class: "gap", x: percent(before.right), width: percent(stretch.left - before.right),
                height: "100%"}, svg("title", {}, `Nothing was captured for ${length}`)),
            labelled &&
                svg("text", {class: "gap-length", x: percent((before.right + stretch.left) / 2), y: 16}, length),
        ];
    });
}

function track(label, ...drawing) {
    return html("div", {class: "track"}, html("span", {}, label), svg("svg", {}, drawing));
}

function drawAxis(scale) {
    const {stretches} = scale;
    const step = 1000 * (TICK_SECONDS.find((seconds) => 1000 * seconds * scale.perMillisecond >= TICK_SPACING) ?? 3e7);
    const sameDay = dateAndTime(stretches[0].from).slice(0, 10) === dateAndTime(stretches.at(-1).to).slice(0, 10);
    const ticks = [];
    for (const stretch of stretches) {
        const offset = Date.parse(`${dateAndTime(stretch.from).replace(" ", "T")}Z`) % Math.min(step, DAY);
        const round = Array.from({length: (stretch.to - stretch.from + offset) / step},
            (_, index) => stretch.from - offset + (index + 1) * step);
        for (const time of [stretch.from, ...round]) {
            const share = scale.shareOf(time);
            if (share < 1 - TICK_SPACING / 2 && share - (ticks.at(-1)?.share ?? -1) > 0.95 * TICK_SPACING) {
                ticks.push({time, share});
            }
        }
    }
    return track(`${dateAndTime(stretches[0].from).slice(0, 10)}, UTC`, ticks.map(({time, share}, index) =>
        svg("svg", {class: index % 2 ? "tick minor" : "tick", x: percent(share)}, svg("line", {y1: 6, y2: "100%"}),
            svg("text", {x: 4, y: 16}, sameDay ? timeOfDay(time).slice(0, 8) : dateAndTime(time).slice(5, 16)))));
}

function stateName({service, stateKind, group}) {
    return [`${service} ${stateKind.replace("-", " ")}`,
        PER_GROUP.includes(stateKind) && group && html("small", {}, group)];
}

// A state lasts until its next change, but a gap makes affiliation unknown.
function endOfState({stateKind, time}, next) {
    const gap = stateKind === "affiliation" ? gaps.find(({from}) => from >= time) : null;
    return Math.min(next?.time ?? Infinity, gap?.from ?? Infinity);
}

// The value is written where the span first has room for it between gaps.
function drawSpan(change, left, right, {stretches}) {
    const room = stretches.map((stretch) => [Math.max(left, stretch.left), Math.min(right, stretch.right)])
        .find(([from, to]) => to - from > LABEL_ROOM);
    return svg("g", {class: `span ${TONES.get(change.to) ?? "other"}`},
        svg("title", {}, `${change.to} since ${dateAndTime(change.time)}, ${frameName(change)}`),
        svg("rect", {x: percent(left), width: percent(Math.max(right - left, HAIRLINE)), height: "100%"}),
        room && svg("svg", {x: percent(room[0]), width: percent(room[1] - room[0])},
            svg("text", {x: 6, y: 16}, change.to)));
}

function drawState(changes, scale) {
    return track(stateName(changes[0]), changes.map((change, index) => {
        const end = endOfState(change, changes[index + 1]);
        return change.to && end >= scale.stretches[0].from &&
            drawSpan(change, scale.shareOf(change.time), scale.shareOf(end), scale);
    }), drawGaps(scale));
}

// Of the marks that would lie on top of each other, only the first is drawn.
function drawMarks(label, items, scale, describe) {
    const taken = new Set();
    return items.length > 0 && track(label, drawGaps(scale), items.map((item) => {
        const [className, outline, text] = describe(item);
        const share = scale.shareOf(item.time);
        const spot = `${className} ${Math.round(share / HAIRLINE)}`;
        if (taken.has(spot)) {
            return null;
        }
        taken.add(spot);
        return svg("svg", {class: `mark ${className}`, x: percent(share), y: 12},
            svg("path", {d: outline}, svg("title", {}, `${dateAndTime(item.time)}, ${frameName(item)}: ${text}`)));
    }));
}

// What tells one row of a kind of state from another. A user has one alert state, whichever group it was raised on.
function subjectOf({stateKind, group, from, to}) {
    if (stateKind === "binding") {
        return to ?? from;
    }
    return PER_GROUP.includes(stateKind) ? group : null;
}

function changesByState(events) {
    const states = new Map();
    for (const change of events.filter((event) => event.stateKind)) {
        const key = [STATE_ORDER.indexOf(change.stateKind), change.service, subjectOf(change)].join(" ");
        states.set(key, states.get(key) ?? []);
        states.get(key).push(change);
    }
    return [...states.keys()].sort().map((key) => states.get(key));
}

function eventRow(event) {
    const what = event.rule ? html("span", {class: `tone ${event.rule.severity}`}, event.rule.title) : event.summary ??
        [stateName(event), ` ${event.from ?? "unknown"} → `, html("b", {}, event.to ?? "unknown")];
    return html("tr", {}, [dateAndTime(event.time), what, frameName(event)].map((cell) => html("td", {}, cell)));
}

function eventList(events) {
    return disclosure("events", `As a list: ${count(events.length, "event")}`,
        () => paged(html("table"), events.sort((a, b) => a.time - b.time), eventRow, 100));
}

export function timeline(user) {
    const events = eventsOf(user);
    const findings = findingsOf(user);
    const times = (user.before || user.after ? events : [...events, ...findings]).map((each) => each.time);
    const states = changesByState([...earlierStatesOf(user), ...events]);
    if (!times.length && !states.length) {
        return aside("The captures show no state of this user.");
    }
    const scale = timeScale(coveredStretches(user, times.length ? times : [0]));
    const inView = ({time}) => time >= scale.stretches[0].from && time <= scale.stretches.at(-1).to;
    const worstOnTop = SEVERITIES.flatMap((severity) =>
        findings.filter((finding) => finding.rule.severity === severity && inView(finding))).reverse();
    const ofKind = (kind) => events.filter((event) => event.kind === kind);
    return html("figure", {class: "timeline"},
        drawAxis(scale),
        drawMarks("Findings", worstOnTop, scale,
            ({rule}) => [rule.severity, "M0 -8l8 8l-8 8l-8 -8z", rule.title]),
        drawMarks("Area notifications", ofKind("notification"), scale,
            ({summary}) => ["notification", "M-6 -6h12l-6 13z", summary]),
        states.slice(0, MAX_TRACKS).map((changes) => drawState(changes, scale)),
        drawMarks("Positions reported", ofKind("position"), scale,
            ({point}) => ["position", "M-1 -6h2v12h-2z", `${point[1]}, ${point[0]}`]),
        scale.stretches.length > 1 && track("Not captured", drawGaps(scale, scale.stretches.length <= 6)),
        aside("Where a row is empty or missing, the captures do not tell that state."),
        states.length > MAX_TRACKS && aside(`${count(states.length - MAX_TRACKS, "more state")}: see the list.`),
        user.before + user.after > 0 && aside(`Left out: ${count(user.before, "earlier event")} and ` +
            `${count(user.after, "later event")}.`),
        eventList([...events.filter((event) => event.kind !== "position"), ...findings]));
}
