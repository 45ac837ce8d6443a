//! The last configuration of a trace as an SVG picture.

use std::{format, string::String, vec, vec::Vec};

use super::data::{Document, Update};
use super::{Stroke, Trace};

/// The side of the square in which the nodes lie, and the space round it, in pixels.
const SIZE: f64 = 760.0;
const MARGIN: f64 = 70.0;
/// Room for the title and the key, however narrow the network is.
const MIN_WIDTH: f64 = 520.0;

static LINK: Stroke = Stroke::new("link", [208, 214, 222]).width(1);

/// Above this many nodes, names appear only on hovering.
const MAX_NAMED: usize = 80;

/// `text` as XML content. Characters that XML forbids become the replacement character.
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
        let picture = Picture::of(&self.0);
        let [width, height] = picture.size();
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"sans-serif\" font-size=\"13\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n\
             <text x=\"20\" y=\"30\" font-size=\"17\" font-weight=\"bold\" fill=\"#1c2430\">{}</text>\n",
            escape(&self.0.title)
        );
        // From the bottom layer to the top.
        picture.draw_lines(&mut svg);
        picture.draw_nodes(&mut svg);
        if picture.nodes.len() <= MAX_NAMED {
            picture.draw_names(&mut svg);
        }
        picture.draw_key(&mut svg, height - 22.0);
        svg + "</svg>\n"
    }
}

/// What is left at the end of a trace.
struct Picture<'t> {
    document: &'t Document,
    links: &'t [(usize, usize, String)],
    /// The last update of each node that is still there, in the order of the document's nodes.
    nodes: Vec<&'t Update>,
    /// Shrinks the nodes and lines of a large network.
    scale: f64,
}

impl<'t> Picture<'t> {
    fn of(document: &'t Document) -> Self {
        // A frame with links lists every node, so nothing before the last such frame matters.
        let last_whole =
            document.frames.iter().rposition(|frame| frame.links.is_some()).unwrap_or(0);
        let frames = &document.frames[last_whole..];
        let mut latest = vec![None; document.nodes.len()];
        for update in frames.iter().flat_map(|frame| &frame.updates) {
            latest[update.node] = Some(update);
        }
        let nodes: Vec<&Update> = latest.into_iter().flatten().collect();
        let scale = (8.0 / (nodes.len() as f64).sqrt()).clamp(0.15, 1.0);
        Self { document, links: frames[0].links.as_deref().unwrap_or_default(), nodes, scale }
    }

    fn position(&self, node: usize) -> [f64; 2] {
        let node = &self.document.nodes[node];
        [MARGIN + node.x * SIZE, MARGIN + node.y * SIZE]
    }

    fn name(&self, node: usize) -> String {
        escape(&self.document.nodes[node].name)
    }

    fn radius(&self) -> f64 {
        7.0 * self.scale
    }

    /// The width and the height.
    fn size(&self) -> [f64; 2] {
        let (mut right, mut bottom) = (MARGIN, MARGIN);
        for update in &self.nodes {
            let [x, y] = self.position(update.node);
            (right, bottom) = (right.max(x), bottom.max(y));
        }
        [(right + MARGIN).max(MIN_WIDTH), bottom + MARGIN]
    }

    /// The algorithm's own lines, each as `(node, node, stroke)`.
    fn lines(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        self.nodes.iter().flat_map(|update| &update.lines).copied()
    }

    /// The links, and over them the algorithm's lines, the widest first so that none is hidden.
    fn draw_lines(&self, svg: &mut String) {
        for &(a, b, _) in self.links {
            *svg += &line(self.position(a), self.position(b), &LINK, self.scale.max(0.6), 0.0);
        }
        let mut by_width = vec![String::new(); usize::from(u8::MAX) + 1];
        for (a, b, stroke) in self.lines() {
            let stroke = &self.document.strokes[stroke];
            by_width[usize::from(stroke.width)] +=
                &line(self.position(a), self.position(b), stroke, self.scale, self.radius());
        }
        svg.extend(by_width.into_iter().rev());
    }

    fn draw_nodes(&self, svg: &mut String) {
        let radius = self.radius();
        for update in &self.nodes {
            let ([x, y], name) = (self.position(update.node), self.name(update.node));
            let fill = update.hue.map_or("#9aa4b2".into(), |hue| format!("hsl({hue},65%,52%)"));
            *svg += &format!(
                "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" fill=\"{fill}\" stroke=\"#fff\"><title>{name}</title></circle>\n"
            );
        }
    }

    fn draw_names(&self, svg: &mut String) {
        let style = "text-anchor=\"middle\" fill=\"#1c2430\" stroke=\"#fff\" stroke-width=\"3\" paint-order=\"stroke\"";
        for update in &self.nodes {
            let ([x, y], name) = (self.position(update.node), self.name(update.node));
            let y = y - self.radius() - 5.0;
            *svg += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {style}>{name}</text>\n");
        }
    }

    /// A sample and the name of each stroke that is in the picture, in a row at the height `y`.
    fn draw_key(&self, svg: &mut String, y: f64) {
        let strokes = &self.document.strokes;
        let mut is_used = vec![false; strokes.len()];
        self.lines().for_each(|(_, _, stroke)| is_used[stroke] = true);
        let used = strokes.iter().zip(is_used).filter_map(|(stroke, used)| used.then_some(stroke));
        let mut x = 20.0;
        for stroke in used.chain([&LINK]) {
            *svg += &line([x, y], [x + 32.0, y], stroke, 1.0, 0.0);
            *svg += &format!(
                "<text x=\"{}\" y=\"{:.1}\" fill=\"#556070\">{}</text>\n",
                x + 40.0,
                y + 4.0,
                escape(&stroke.name)
            );
            x += 150.0;
        }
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
