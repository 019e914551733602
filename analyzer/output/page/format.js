// Times, frames and counts in words.
import {origin} from "./data.js";
import {html} from "./dom.js";

export function count(number, noun) {
    return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

export function badge(number, severity) {
    return html("span", {class: `badge ${severity}`}, count(number, severity));
}

export function dateAndTime(time) {
    return new Date(origin + time).toISOString().replace("T", " ").replace("Z", "");
}

export function timeOfDay(time) {
    return dateAndTime(time).split(" ")[1];
}

export function duration(milliseconds) {
    const seconds = Math.round(milliseconds / 1000);
    const [size, unit] = [[86400, "d"], [3600, "h"], [60, "min"]].find(([length]) => seconds >= 2 * length) ?? [1, "s"];
    return `${Math.round(seconds / size)} ${unit}`;
}

// Leaves the capture out when it is that of the frame `beside`.
export function frameName(at, beside) {
    return at.capture === beside?.capture ? `frame ${at.frame}` : `frame ${at.frame} of ${at.capture}`;
}
