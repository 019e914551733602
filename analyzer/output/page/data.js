// Unpacks the JSON that html_data.c writes. Times are milliseconds after `origin`.

const packed = JSON.parse(document.getElementById("data").textContent);

export const SEVERITIES = ["error", "warning", "note"];
export const {origin, gaps, end: endOfCaptures} = packed;

function shared(number) {
    return number === null ? null : packed.strings[number];
}

function unpackFrameRef([time, capture, frame]) {
    return {time, capture: shared(capture), frame};
}

function unpackEvent(row) {
    const event = {...unpackFrameRef(row), kind: shared(row[3])};
    const values = row.slice(4);
    if (event.kind === "position") {
        const [point, accuracy, speed] = values;
        return {...event, point, accuracy, speed};
    }
    if (event.kind === "notification") {
        return {...event, summary: shared(values[0])};
    }
    const [service, stateKind, group, from, to] = values.map(shared);
    return {...event, service, stateKind, group, from, to};
}

function unpackNode([address, port, role]) {
    return {address: shared(address), port, role: shared(role)};
}

function unpackStep(row) {
    const [source, destination, method, status, summary, resent, own] = row.slice(3);
    return {...unpackFrameRef(row), source: unpackNode(source), destination: unpackNode(destination),
        method: shared(method), status, summary: shared(summary), resent, own};
}

// Events and messages are many, so they are unpacked when shown.
export function eventsOf(user) {
    return user.events.map(unpackEvent);
}

// The changes that set the states in which the user's events begin.
export function earlierStatesOf(user) {
    return user.earlierStates.map(unpackEvent);
}

export function messagesOf(finding) {
    return finding.ladder.map(unpackStep);
}

export const givenAreas = packed.givenAreas.filter((area) => area);

// A group holds one rule's findings for one user. It counts them all, and lists those that there was room for.
const allRules = packed.rules.map((rule) => rule && {...rule, groups: []});

export const users = packed.users.map((fields) => {
    const areas = fields.areas.map((number) => packed.configuredAreas[number]).filter((area) => area);
    const user = {...fields, areas};
    user.groups = fields.counts.map(([rule, count]) => ({rule: allRules[rule], user, count, findings: []}));
    user.groups.forEach((group) => group.rule.groups.push(group));
    return user;
});

for (const fields of packed.findings) {
    const rule = allRules[fields.rule];
    users[fields.user].groups.find((group) => group.rule === rule).findings.push({
        ...fields, ...unpackFrameRef(fields.at), rule,
        group: shared(fields.group), clause: shared(fields.clause), suspect: shared(fields.suspect),
        related: fields.related.map((row) => ({...unpackFrameRef(row), role: shared(row[3])})),
    });
}

// Those that are about a frame, in time order.
export function findingsOf(user) {
    return user.groups.flatMap((group) => group.findings).filter((finding) => finding.frame)
        .sort((a, b) => a.time - b.time);
}

function firstTime(rule) {
    return rule.groups.reduce((time, group) => Math.min(time, group.findings[0]?.time ?? time), Number.MAX_VALUE);
}

// In the verdict's order.
export const rules = SEVERITIES.flatMap((severity) =>
    allRules.filter((rule) => rule?.severity === severity).sort((a, b) => firstTime(a) - firstTime(b)));
