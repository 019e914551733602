// The findings, by rule and then by user.
import {aside, disclosure, facts, html, paged} from "./dom.js";
import {ladder} from "./ladder.js";
import {messageText} from "./message.js";
import {badge, count, dateAndTime, frameName} from "./format.js";

// Up to so many, every error and warning starts open.
const FEW_GROUPS = 8;

function evidence(finding, open) {
    if (!finding.frame) {
        return null;
    }
    if (!finding.ladder) {
        return aside("Its message and ladder diagram are left out to keep this report small.");
    }
    return (finding.text || finding.ladder.length > 0) && disclosure("evidence", "Evidence", () =>
        html("div", {}, finding.ladder.length > 0 && ladder(finding), finding.text && messageText(finding)), open);
}

function findingView(finding, open) {
    const related = finding.related.map((frameRef) => `${frameRef.role} in ${frameName(frameRef, finding)}`);
    return html("article", {class: "finding"},
        html("p", {}, finding.message),
        facts(["When", finding.frame ? `${dateAndTime(finding.time)} UTC, ${frameName(finding)}` : finding.capture],
            ["Group", finding.group], ["Look at", finding.suspect], ["Clause", finding.clause],
            ["Related", related.join(", ")]),
        evidence(finding, open));
}

function groupView({user, findings, count: total}, open) {
    const since = findings[0]?.frame ? `, ${total > 1 ? "from " : ""}${dateAndTime(findings[0].time)}` : "";
    const summary = [html("b", {}, user.name ?? "No particular user"),
        html("span", {}, count(total, "finding"), since)];
    return disclosure("group", summary, (brief) => [
        paged(html("div"), findings, (finding, index) => findingView(finding, index === 0 && !brief), 5),
        total > findings.length && aside(`${count(total - findings.length, "finding")} of this user: counted, but ` +
            "left out to keep this report small."),
    ], open);
}

function ruleView(rule, groups, openAll) {
    const total = groups.reduce((sum, group) => sum + group.count, 0);
    const isOpen = (index) => rule.severity !== "note" && (openAll || index === 0);
    return html("section", {class: `rule ${rule.severity}`, id: `rule-${rule.id}`},
        html("h3", {}, rule.title, " ", badge(total, rule.severity), " ", html("code", {}, rule.id)),
        facts(["What was due", rule.due], ["Usual causes", rule.causes], ["Check next", rule.next]),
        paged(html("div"), groups, (group, index) => groupView(group, isOpen(index)), 10));
}

// `matches` holds each rule with those of its groups that the search left.
export function findingsView(matches) {
    const serious = matches.filter(({rule}) => rule.severity !== "note").flatMap(({groups}) => groups);
    return matches.map(({rule, groups}) => ruleView(rule, groups, serious.length <= FEW_GROUPS));
}
