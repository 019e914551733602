// Builds the page. Text only ever enters it as text nodes and attribute values, never as markup.

const SVG_NAMESPACE = "http://www.w3.org/2000/svg";
const fillers = new WeakMap();

function furnish(element, attributes, children) {
    for (const [name, value] of Object.entries(attributes)) {
        element.setAttribute(name, value);
    }
    element.append(...children.flat(Infinity).filter((child) => child));
    return element;
}

// Children may be nested in arrays; empty and false ones are left out.
export function html(name, attributes = {}, ...children) {
    return furnish(document.createElement(name), attributes, children);
}

export function svg(name, attributes = {}, ...children) {
    return furnish(document.createElementNS(SVG_NAMESPACE, name), attributes, children);
}

// Diagrams place things in percent of their width, so they fit a phone and a sheet of paper without redrawing.
export function percent(share) {
    return `${(100 * share).toFixed(3)}%`;
}

export function button(label, action) {
    const element = html("button", {type: "button"}, label);
    element.addEventListener("click", action);
    return element;
}

export function aside(...children) {
    return html("p", {class: "aside"}, children);
}

// Takes [term, description] pairs, and leaves out those without a description.
export function facts(...pairs) {
    return html("dl", {}, pairs.filter(([, value]) => value)
        .map(([term, value]) => [html("dt", {}, term), html("dd", {}, value)]));
}

// `brief` asks the content to keep its own disclosures shut.
export function disclose(details, brief = false) {
    const fill = fillers.get(details);
    fillers.delete(details);
    if (fill) {
        furnish(details, {}, [fill(brief)]);
    }
    details.open = true;
}

// A <details> whose content is only built when it is opened.
export function disclosure(className, summary, fill, open) {
    const details = html("details", {class: className}, html("summary", {}, summary));
    fillers.set(details, fill);
    details.addEventListener("toggle", () => details.open && disclose(details));
    if (open) {
        disclose(details);
    }
    return details;
}

// Fills `list` with a page of the items, and returns it with a line that says how many are missing and adds more.
export function paged(list, items, render, pageSize) {
    const status = html("span");
    const more = aside(status, " ", button("Show more", () => addPage(5 * pageSize)));
    let shown = 0;
    function addPage(size) {
        list.append(...items.slice(shown, shown + size).map((item, index) => render(item, shown + index)));
        shown = Math.min(shown + size, items.length);
        status.textContent = `Showing ${shown.toLocaleString("en")} of ${items.length.toLocaleString("en")}.`;
        more.hidden = shown === items.length;
    }
    addPage(pageSize);
    return [list, more];
}
