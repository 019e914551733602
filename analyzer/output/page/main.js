// Lays out the page around the verdict, and runs the search.
import {rules, users} from "./data.js";
import {aside, disclose, html, svg} from "./dom.js";
import {findingsView} from "./findings.js";
import {refitMap, showMap} from "./map.js";
import {usersView} from "./users.js";
import {count} from "./format.js";

const TYPING_PAUSE = 150;

const searchBox = html("input", {type: "search", "aria-label": "Search",
    placeholder: "Search for a user, group, rule, address or any words"});
const searchStatus = html("p", {class: "search-status", role: "status"});
const views = {findings: html("div"), users: html("div"), map: html("div")};

function lacking(words, ...texts) {
    const text = texts.flat().join("\n").toLowerCase();
    return words.filter((word) => !text.includes(word));
}

// The group with only the findings that have all the words, or null.
function searchGroup(group, words) {
    const {rule, user} = group;
    const rest = lacking(words, rule.id, rule.title, rule.severity, user.name, user.identities);
    if (!rest.length) {
        return group;
    }
    const findings = group.findings.filter((finding) =>
        !lacking(rest, finding.message, finding.group, finding.suspect, finding.clause, finding.capture).length);
    return findings.length ? {...group, findings, count: findings.length} : null;
}

function showMatches() {
    const query = searchBox.value.trim();
    const words = query.toLowerCase().split(/\s+/).filter((word) => word);
    const matches = rules.map((rule) =>
        ({rule, groups: rule.groups.map((group) => searchGroup(group, words)).filter((group) => group)}))
        .filter(({groups}) => groups.length);
    const groups = matches.flatMap((match) => match.groups);
    const affected = new Set(groups.map((group) => group.user));
    const people = users.filter((user) =>
        user.name !== null && (affected.has(user) || !lacking(words, user.name, user.identities).length));

    const total = groups.reduce((sum, group) => sum + group.count, 0);
    searchStatus.textContent = query &&
        `${count(total, "finding")} and ${count(people.length, "user")} match “${query}”.`;
    views.findings.replaceChildren(...total ? findingsView(matches) : [aside(query ? "None match." : "None.")]);
    views.users.replaceChildren(...people.length ? usersView(people) : [aside(query ? "None match." : "None.")]);
    showMap(views.map, people);
}

function hatching() {
    return svg("svg", {class: "patterns", "aria-hidden": "true"}, svg("pattern",
        {id: "hatching", width: 6, height: 6, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)"},
        svg("rect", {width: 6, height: 6}), svg("line", {x1: 3, x2: 3, y2: 6})));
}

// Paper cannot be clicked, so what is listed is opened for it.
function preparePrinting() {
    let opened = [];
    window.addEventListener("beforeprint", () => {
        opened = [...document.querySelectorAll("details.group:not([open])")];
        opened.forEach((details) => disclose(details, true));
    });
    window.addEventListener("afterprint", () => opened.forEach((details) => details.open = false));
    window.matchMedia("print").addEventListener("change", refitMap);
}

function listen() {
    let pause = null;
    searchBox.addEventListener("input", () => {
        clearTimeout(pause);
        pause = setTimeout(() => {
            showMatches();
            if (searchBox.value) {
                searchStatus.scrollIntoView();
            }
        }, TYPING_PAUSE);
    });
    // The verdict's links lead to rules that a search may have hidden.
    document.getElementById("verdict").addEventListener("click", (event) => {
        if (event.target.hash && searchBox.value) {
            searchBox.value = "";
            showMatches();
        }
    });
    new ResizeObserver(refitMap).observe(document.querySelector("nav"));
    preparePrinting();
}

const titleOf = (name) => name[0].toUpperCase() + name.slice(1);
const links = ["verdict", ...Object.keys(views)].map((name) => html("a", {href: `#${name}`}, titleOf(name)));
document.getElementById("verdict").before(html("nav", {}, links, searchBox));
document.querySelector("main").replaceChildren(hatching(), searchStatus,
    ...Object.entries(views).map(([name, view]) => html("section", {id: name}, html("h2", {}, titleOf(name)), view)));
showMatches();
listen();
