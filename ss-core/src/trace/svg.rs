use std::collections::{BTreeMap, BTreeSet};
use std::{format, string::String, vec::Vec};

use super::data::Update;
use super::{Stroke, Trace};

const SIZE: f64 = 760.0;
const MARGIN: f64 = 70.0;

/// Above this many nodes, names appear only on hovering.
const MAX_NAMED: usize = 80;

fn escape(text: &str) -> String {
    let is_illegal = |c: char| c < ' ' || c == '\u{fffe}' || c == '\u{ffff}';
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(is_illegal, "\u{fffd}")
}

impl Trace {
    /// The last configuration as a picture.
    pub fn to_svg(&self) -> String {
        let document = &self.0;
        let last_whole =
            document.frames.iter().rposition(|frame| frame.links.is_some()).unwrap_or(0);
        let frames = &document.frames[last_whole..];
        let latest: BTreeMap<usize, &Update> = frames
            .iter()
            .flat_map(|frame| &frame.updates)
            .map(|update| (update.node, update))
            .collect();
        let at = |node: usize| {
            [document.nodes[node].x, document.nodes[node].y].map(|value| MARGIN + value * SIZE)
        };
        let [width, height] = [0, 1]
            .map(|axis| latest.keys().map(|&node| at(node)[axis]).fold(MARGIN, f64::max) + MARGIN);
        let width = width.max(520.0);
        let scale = (8.0 / (latest.len() as f64).sqrt()).clamp(0.15, 1.0);
        let radius = 7.0 * scale;

        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"sans-serif\" font-size=\"13\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n\
             <text x=\"20\" y=\"30\" font-size=\"17\" font-weight=\"bold\" fill=\"#1c2430\">{}</text>\n",
            escape(&document.title)
        );
        let link = Stroke::new("link", [208, 214, 222]).width(1);
        svg.extend(
            frames[0]
                .links
                .iter()
                .flatten()
                .map(|&(a, b, _)| line(at(a), at(b), &link, scale.max(0.6), 0.0)),
        );
        let mut lines: Vec<_> = latest.values().flat_map(|update| &update.lines).collect();
        lines.sort_by_key(|&&(_, _, stroke)| core::cmp::Reverse(document.strokes[stroke].width));
        svg.extend(
            lines.iter().map(|&&(a, b, stroke)| {
                line(at(a), at(b), &document.strokes[stroke], scale, radius)
            }),
        );

        for (&node, update) in &latest {
            let ([x, y], name) = (at(node), escape(&document.nodes[node].name));
            let fill = update.hue.map_or("#9aa4b2".into(), |hue| format!("hsl({hue},65%,52%)"));
            svg += &format!(
                "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" fill=\"{fill}\" stroke=\"#fff\"><title>{name}</title></circle>\n"
            );
        }
        for &node in latest.keys().filter(|_| latest.len() <= MAX_NAMED) {
            let ([x, y], name) = (at(node), escape(&document.nodes[node].name));
            let style = "text-anchor=\"middle\" fill=\"#1c2430\" stroke=\"#fff\" stroke-width=\"3\" paint-order=\"stroke\"";
            svg += &format!(
                "<text x=\"{x:.1}\" y=\"{:.1}\" {style}>{name}</text>\n",
                y - radius - 5.0
            );
        }
        let used: BTreeSet<usize> = lines.iter().map(|line| line.2).collect();
        for (stroke, place) in
            used.iter().map(|&stroke| &document.strokes[stroke]).chain([&link]).zip(0..)
        {
            let (x, y) = (20.0 + 150.0 * f64::from(place), height - 22.0);
            svg += &line([x, y], [x + 32.0, y], stroke, 1.0, 0.0);
            svg += &format!(
                "<text x=\"{}\" y=\"{:.1}\" fill=\"#556070\">{}</text>\n",
                x + 40.0,
                y + 4.0,
                escape(&stroke.name)
            );
        }
        svg + "</svg>\n"
    }
}

/// A line whose arrowhead, if it has one, stops `gap` short of `to`.
fn line([x1, y1]: [f64; 2], [x2, y2]: [f64; 2], stroke: &Stroke, scale: f64, gap: f64) -> String {
    let ([red, green, blue], width) = (stroke.rgb, f64::from(stroke.width) * scale);
    let colour = format!("#{red:02x}{green:02x}{blue:02x}");
    let mut svg = format!(
        "<path d=\"M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}\" stroke=\"{colour}\" stroke-width=\"{width:.1}\"/>\n"
    );
    if stroke.arrow {
        let (degrees, head) = ((y2 - y1).atan2(x2 - x1).to_degrees(), 10.0 * scale);
        let shape = format!("M{:.1} 0l{:.1} {:.1}v{:.1}z", -gap, -head, -0.4 * head, 0.8 * head);
        svg += &format!(
            "<path d=\"{shape}\" fill=\"{colour}\" transform=\"translate({x2:.1} {y2:.1})rotate({degrees:.0})\"/>\n"
        );
    }
    svg
}
