// A SIP message's text, with what offends in it marked.
import {aside, html} from "./dom.js";

// RFC 3261 7.3.3 and its extensions, and a misspelling that counts as the header.
const OTHER_NAMES = {
    "accept-contact": "a", "call-id": "i", "contact": "m", "content-encoding": "e", "content-length": "l",
    "content-type": "c", "event": "o", "from": "f", "to": "t", "via": "v",
    "p-asserted-service": "p-asserted-service-id|p-preferred-service",
    "p-preferred-service": "p-asserted-service-id|p-asserted-service",
};

// In each pattern, the first group is what comes before the mark.
function markPatterns(mark) {
    if (mark === "Request-URI") {
        return [/^(\S+ +)\S+/g];
    }
    const name = mark.replace(/[^\w-]/g, "\\$&");
    const other = Object.hasOwn(OTHER_NAMES, mark.toLowerCase()) ? `|${OTHER_NAMES[mark.toLowerCase()]}` : "";
    const tag = `(?:[\\w.-]+:)?(?:mc(?:ptt|video|data)-)?${name}`;
    return [
        new RegExp(`(\\n)(?:${name}${other})[ \\t]*:.*(?:\\n[ \\t]+\\S.*)*`, "gi"),
        new RegExp(`()<${tag}(?:\\s[^<>]*)?/>|<(${tag})(?:\\s[^<>]*)?>(?:[^]*?</\\2\\s*>)?`, "g"),
        new RegExp(`(\\s)${name}\\s*=\\s*(?:"[^"]*"|'[^']*')`, "gi"),
    ];
}

function markedRanges(text, mark) {
    const matches = markPatterns(mark).map((pattern) => [...text.matchAll(pattern)]).find((found) => found.length);
    return (matches ?? []).map((match) => [match.index + (match[1] ?? "").length, match.index + match[0].length]);
}

function markRemark(finding, found) {
    if (!finding.mark) {
        return null;
    }
    if (found) {
        return ["Marked: ", html("mark", {}, finding.mark)];
    }
    return finding.cut ? null : ["Not in this message: ", html("mark", {}, finding.mark)];
}

export function messageText(finding) {
    const {text, mark} = finding;
    const ranges = mark ? markedRanges(text, mark) : [];
    const pieces = ranges.map(([start, end], index) =>
        [text.slice(ranges[index - 1]?.[1] ?? 0, start), html("mark", {}, text.slice(start, end))]);
    const remark = markRemark(finding, ranges.length > 0);
    return html("figure", {class: "message"},
        html("figcaption", {}, `The message in frame ${finding.frame}`, remark && html("span", {}, remark)),
        html("pre", {}, pieces, text.slice(ranges.at(-1)?.[1] ?? 0)),
        finding.cut && aside("The rest of this long message is left out."));
}
