// The map: tracks, areas, and where each notification and finding came. It has no tiles, and so loads nothing.
/* global L */
import {eventsOf, findingsOf, gaps, givenAreas} from "./data.js";
import {aside, html, paged} from "./dom.js";
import {count, dateAndTime, duration, frameName} from "./format.js";

const MAX_TRACKS_ON_MAP = 12;
const MAX_DOTS = 1500;
const MAX_PINS = 300;
const MAX_AREA_LABELS = 12;
const PIN_SPACING = 22;
const PINS_ON_A_STEM = 4;
const TRACK_COLOURS = 6;

let map = null;
let fitMap = null;

// Leaflet takes a string for markup, so it only ever gets elements.
function withTip(layer, text) {
    return layer.bindTooltip(html("span", {}, text), {sticky: true});
}

// 0,0 is what an anonymised position reads as.
function isPlace({kind, point}) {
    return kind === "position" && (point[0] !== 0 || point[1] !== 0);
}

function gatherTracks(users) {
    const tracks = [];
    for (const user of users) {
        const events = eventsOf(user);
        if (events.some(isPlace)) {
            tracks.push({user, events, positions: events.filter(isPlace)});
        }
        if (tracks.length > MAX_TRACKS_ON_MAP) {
            break;
        }
    }
    return tracks;
}

// Everything is drawn within half a turn of one longitude, so that nothing tears at the antimeridian.
function projection(longitude) {
    return (points, anchor = points[0]) => {
        const shift = 360 * Math.round((longitude - anchor[0]) / 360);
        return points.map(([x, y]) => L.latLng(y, x + shift));
    };
}

function drawArea(area, project, labelled) {
    const rings = area.rings.map((ring) => project(ring, area.rings[0][0]));
    const polygon = L.polygon(rings, {className: `area ${area.kind}`});
    withTip(polygon, area.name).addTo(map);
    if (labelled && area.kind !== "configured") {
        const lowest = rings[0].reduce((a, b) => a.lat <= b.lat ? a : b);
        L.tooltip({permanent: true, direction: "bottom", className: "area-label"})
            .setContent(html("span", {}, area.name.split(": ")[0]))
            .setLatLng(lowest).addTo(map);
    }
    return polygon.getBounds();
}

function positionText(user, position) {
    return [`${user.name}, ${dateAndTime(position.time)}`, `${position.point[1]}, ${position.point[0]}`,
        position.accuracy && `within ${position.accuracy} m`, position.speed !== undefined && `${position.speed} km/h`,
        frameName(position)].filter((part) => part).join("; ");
}

function routeClass(index) {
    return `route colour-${index % TRACK_COLOURS}`;
}

function drawTrack({user, positions}, className, dotted) {
    const runs = [[]];
    positions.forEach((position, index) => {
        const before = positions[index - 1];
        if (before && gaps.some((gap) => gap.from >= before.time && gap.to <= position.time)) {
            L.polyline([before.spot, position.spot], {className: `${className} unseen`}).addTo(map);
            runs.push([]);
        }
        runs.at(-1).push(position.spot);
    });
    withTip(L.polyline(runs, {className}), user.name).addTo(map);
    for (const position of dotted ? positions : [positions[0]]) {
        const isStart = position === positions[0];
        const look = {radius: isStart ? 6 : 3, className: `${className} ${isStart ? "start" : "dot"}`};
        withTip(L.circleMarker(position.spot, look), positionText(user, position)).addTo(map);
    }
}

// Each notification and finding, with the last position that its user reported before it, or else the first.
function gatherPins({user, events, positions}) {
    const isShown = (time) => !(user.before && time < events[0].time) && !(user.after && time > events.at(-1).time);
    const items = [...events.filter((event) => event.summary),
        ...findingsOf(user).filter(({rule, time}) => rule.severity !== "note" && isShown(time))];
    let last = 0;
    return items.sort((a, b) => a.time - b.time).map((item) => {
        while (positions[last + 1]?.time <= item.time) {
            last++;
        }
        return {user, item, position: positions[last]};
    });
}

function pinBadge({item, number}) {
    return html("span", {class: `pin ${item.rule?.severity ?? "notification"}`}, `${number}`);
}

function pinText({user, item, position}) {
    const age = item.time - position.time;
    const distance = `, ${duration(Math.abs(age))} ${age < 0 ? "before" : "after"} that position`;
    return `${item.summary ?? item.rule.title} (${user.name}, ${dateAndTime(item.time)}` +
        `${Math.abs(age) >= 1000 ? distance : ""})`;
}

// Pins that would hide each other at the present zoom share one stem.
function clusterPins(pins) {
    const clusters = [];
    for (const pin of pins) {
        const pixel = map.project(pin.position.spot);
        const near = clusters.find((cluster) => cluster.pixel.distanceTo(pixel) < PIN_SPACING);
        if (near) {
            near.members.push(pin);
        } else {
            clusters.push({pixel, members: [pin]});
        }
    }
    return clusters.map((cluster) => cluster.members);
}

function drawCluster(members) {
    const shown = members.slice(0, PINS_ON_A_STEM);
    const badges = html("span", {}, members.length > shown.length && "⋮", shown.map(pinBadge).reverse());
    return L.marker(members[0].position.spot, {icon: L.divIcon({html: badges, className: "pins", iconSize: [0, 0]})})
        .bindTooltip(html("span", {}, shown.map((pin) => html("p", {}, pinText(pin)))));
}

function drawPins(pins) {
    const layer = L.layerGroup().addTo(map);
    function redraw() {
        layer.clearLayers();
        clusterPins(pins).forEach((members) => layer.addLayer(drawCluster(members)));
    }
    map.on("viewreset zoomend", redraw);
    redraw();
}

function legend(tracks, areas) {
    const kinds = {alert: "Alert area, as given", group: "Group area, as given", configured: "Area in a configuration"};
    const key = (className, text) => html("li", {}, html("i", {class: className}), text);
    return html("ul", {class: "legend"},
        tracks.map(({user}, index) => key(routeClass(index), user.name)),
        tracks.length > 0 && key("start", "First position"),
        Object.entries(kinds).map(([kind, text]) =>
            areas.some((area) => area.kind === kind) && key(`area ${kind}`, text)));
}

// The view holds the tracks and the areas near them, and names its middle, since no tiles show where that is.
function frameView(canvas, spots, areaBounds) {
    const around = spots.length ? L.latLngBounds(spots) : null;
    const reach = around?.pad(0.5).extend(around.getCenter().toBounds(2000));
    const view = L.latLngBounds(spots);
    areaBounds.filter((bounds) => !reach || (reach.intersects(bounds) && !bounds.contains(reach)))
        .forEach((bounds) => view.extend(bounds));

    const compass = html("div", {class: "compass"});
    canvas.append(compass);
    map.on("moveend", () => {
        const {lat, lng} = map.getCenter().wrap();
        compass.textContent = `↑ N · centre ${lat.toFixed(4)}, ${lng.toFixed(4)}`;
    });
    fitMap = () => map.invalidateSize({animate: false})
        .fitBounds(view, {paddingTopLeft: [50, 100], paddingBottomRight: [50, 50], maxZoom: 17, animate: false});
    fitMap();
}

function drawMap(canvas, tracks, areas) {
    map = L.map(canvas, {attributionControl: false, scrollWheelZoom: false, dragging: !L.Browser.mobile, zoomSnap: 0.1,
        maxZoom: 20, zoomAnimation: false, fadeAnimation: false, trackResize: false}).setView([0, 0], 1);
    L.control.scale({imperial: false, maxWidth: 160}).addTo(map);
    const positions = tracks.flatMap((each) => each.positions);
    const project = projection((positions[0]?.point ?? areas[0].rings[0][0])[0]);
    positions.forEach((position) => [position.spot] = project([position.point]));

    const areaBounds = areas.map((area) => drawArea(area, project, givenAreas.length <= MAX_AREA_LABELS));
    tracks.forEach((each, index) => drawTrack(each, routeClass(index), positions.length <= MAX_DOTS));
    frameView(canvas, positions.map((position) => position.spot), areaBounds);
}

// `section` must be in the page already: Leaflet measures it.
export function showMap(section, users) {
    map?.remove();
    map = fitMap = null;
    const found = gatherTracks(users);
    const tracks = found.slice(0, MAX_TRACKS_ON_MAP);
    const owners = tracks.length ? tracks.map(({user}) => user) : users.slice(0, MAX_TRACKS_ON_MAP);
    const areas = [...givenAreas, ...new Set(owners.flatMap((user) => user.areas))];
    if (!tracks.length && !areas.length) {
        section.replaceChildren(aside("There is no reported position and no area to draw."));
        return;
    }
    const canvas = html("div", {class: "canvas"});
    section.replaceChildren(html("figure", {}, canvas, legend(tracks, areas)));
    drawMap(canvas, tracks, areas);

    const all = tracks.flatMap(gatherPins);
    const pins = all.slice(0, MAX_PINS).map((pin, index) => ({...pin, number: index + 1}));
    drawPins(pins);
    section.append(html("div", {},
        found.length > tracks.length &&
            aside(`Only the first ${tracks.length} tracks are drawn. Search for a user to see theirs.`),
        pins.length > 0 && aside("Each notification and finding stands at the last position reported before it."),
        paged(html("ol", {class: "pin-list"}), pins, (pin) => html("li", {}, pinBadge(pin), pinText(pin)), 20),
        all.length > pins.length && aside(`Left off the map: ${count(all.length - pins.length, "more pin")}.`)));
}

// Call when the map's size has changed.
export function refitMap() {
    fitMap?.();
}
