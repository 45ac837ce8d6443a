//! The sweep's two plots, each with a panel for each algorithm.

use std::collections::BTreeMap;

use plotters::prelude::*;
use ss_core::generate::Family;
use ss_examples::{Failure, Variant};

use crate::measure::Row;

const COLOURS: [RGBColor; 10] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(120, 94, 240),
    RGBColor(140, 86, 75),
    RGBColor(170, 170, 0),
    RGBColor(0, 80, 80),
    RGBColor(250, 130, 130),
];
const ADVERSARY: RGBColor = RGBColor(200, 30, 30);
const BOUND: RGBColor = RGBColor(70, 70, 70);

struct Plot {
    caption: &'static str,
    value: fn(&Row) -> f64,
    bound_name: String,
    bound: Box<dyn Fn(f64) -> f64>,
    shows_adversary: bool,
    tick_factor: f64,
}

pub fn rounds(rows: &[Row]) -> Result<String, Failure> {
    let value = |row: &Row| row.rounds as f64;
    Plot {
        caption: "most rounds",
        value,
        bound_name: "n²".into(),
        bound: Box::new(|n| n * n),
        shows_adversary: true,
        tick_factor: 10.0,
    }
    .draw(rows)
}

pub fn bits(rows: &[Row]) -> Result<String, Failure> {
    let (value, bound) =
        (|row: &Row| row.peak_state_bits as f64, Box::new(|n: f64| 10.0 * n.log2().powi(2)));
    Plot {
        caption: "most bits a node",
        value,
        bound_name: "10 log² n".into(),
        bound,
        shows_adversary: false,
        tick_factor: 2.0,
    }
    .draw(rows)
}

impl Plot {
    /// The largest value at each size.
    fn worst<'a>(&self, rows: impl Iterator<Item = &'a Row>) -> Vec<(f64, f64)> {
        let mut worst = BTreeMap::new();
        for row in rows {
            let value = worst.entry(row.job.nodes).or_insert(1.0);
            *value = (self.value)(row).max(*value);
        }
        worst.into_iter().map(|(nodes, value)| (nodes as f64, value)).collect()
    }

    fn draw(&self, rows: &[Row]) -> Result<String, Failure> {
        let sizes: Vec<f64> = self.worst(rows.iter()).iter().map(|point| point.0).collect();
        let bound: Vec<(f64, f64)> = sizes.iter().map(|&n| (n, (self.bound)(n))).collect();
        let values = || rows.iter().map(self.value).chain(bound.iter().map(|point| point.1));
        let (low, high) =
            (values().fold(f64::MAX, f64::min).max(1.0), values().fold(1.0, f64::max));
        let across = sizes[0] / 1.2..sizes[sizes.len() - 1] * 1.2;

        let mut svg = String::new();
        let page = SVGBackend::with_string(&mut svg, (1320, 440)).into_drawing_area();
        page.fill(&WHITE)?;
        for (panel, algorithm) in
            page.split_evenly((1, Variant::ALL.len())).iter().zip(Variant::ALL)
        {
            let mut chart = ChartBuilder::on(panel)
                .caption(format!("{}: {}", algorithm.name(), self.caption), ("sans-serif", 22))
                .margin(14)
                .x_label_area_size(44)
                .y_label_area_size(64)
                .build_cartesian_2d(
                    across.clone().log_scale().base(2.0),
                    (low / 1.3..high * 2.0).log_scale().base(self.tick_factor),
                )?;
            let whole = |value: &f64| format!("{value:.0}");
            let mut mesh = chart.configure_mesh();
            mesh.x_desc("nodes")
                .label_style(("sans-serif", 15))
                .x_label_formatter(&whole)
                .y_label_formatter(&whole);
            mesh.light_line_style(TRANSPARENT).bold_line_style(BLACK.mix(0.08)).draw()?;

            let own = || rows.iter().filter(|row| row.job.algorithm == algorithm);
            let of_family = |family| {
                self.worst(own().filter(|row| row.job.family == family && !row.is_by_adversary()))
            };
            let mut series: Vec<_> = Family::ALL
                .iter()
                .zip(COLOURS)
                .map(|(&family, colour)| (family.name(), colour, of_family(family)))
                .collect();
            series.push((
                "adversary",
                ADVERSARY,
                self.worst(own().filter(|row| self.shows_adversary && row.is_by_adversary())),
            ));

            let sample = |colour: RGBColor| {
                move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(2))
            };
            chart
                .draw_series(DashedLineSeries::new(bound.clone(), 7, 5, BOUND.stroke_width(2)))?
                .label(&self.bound_name)
                .legend(sample(BOUND));
            for (name, colour, points) in series.into_iter().filter(|series| !series.2.is_empty()) {
                chart
                    .draw_series(
                        LineSeries::new(points, colour.filled().stroke_width(2)).point_size(3),
                    )?
                    .label(name)
                    .legend(sample(colour));
            }
            let mut key = chart.configure_series_labels();
            key.position(SeriesLabelPosition::UpperLeft)
                .label_font(("sans-serif", 15))
                .background_style(WHITE.mix(0.85))
                .draw()?;
        }
        page.present()?;
        drop(page);
        Ok(svg)
    }
}
