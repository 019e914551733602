// The users, each with their timeline.
import {SEVERITIES} from "./data.js";
import {aside, disclosure, html, paged} from "./dom.js";
import {timeline} from "./timeline.js";
import {badge} from "./format.js";

const OPEN_AT_FIRST = 3;

function userView(user, open) {
    const badges = SEVERITIES.map((severity) => {
        const total = user.groups.reduce((sum, group) => sum + (group.rule.severity === severity ? group.count : 0), 0);
        return total > 0 && [" ", badge(total, severity)];
    });
    const summary = [html("b", {}, user.name), html("span", {}, user.groups.length ? badges : "no findings")];
    const others = user.identities.filter((identity) => identity !== user.name);
    return disclosure("group", summary,
        () => [others.length > 0 && aside(`Seen as ${others.join(", ")}`), timeline(user)], open);
}

export function usersView(matches) {
    return paged(html("div"), matches, (user, index) => userView(user, index < OPEN_AT_FIRST), 20);
}
