//! Plots with logarithmic axes, as SVG.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;

/// Okabe and Ito's colours, which the colour-blind can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(0, 0, 0),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];
const PANEL: (u32, u32) = (480, 380);
const FONT: &str = "sans-serif";

/// Things by name, in the order of their first mention.
type Named<T> = Vec<(String, T)>;
type Series = Vec<(f64, f64)>;

fn entry<'a, T: Default>(list: &'a mut Named<T>, name: &str) -> &'a mut T {
    let place = list.iter().position(|(known, _)| known == name).unwrap_or_else(|| {
        list.push((name.to_owned(), T::default()));
        list.len() - 1
    });
    &mut list[place].1
}

/// Panels side by side, each with some lines.
#[derive(Clone, Debug)]
pub(crate) struct Plot {
    axes: [&'static str; 2],
    panels: Named<Named<Series>>,
}

impl Plot {
    pub(crate) fn new(x: &'static str, y: &'static str) -> Self {
        Self { axes: [x, y], panels: Vec::new() }
    }

    /// Adds a point to a line, unless a logarithmic axis has no place for it.
    pub(crate) fn add(&mut self, panel: &str, line: &str, x: f64, y: f64) {
        if x > 0.0 && y > 0.0 {
            entry(entry(&mut self.panels, panel), line).push((x, y));
        }
    }

    /// The drawing, unless there is no point to draw.
    pub(crate) fn svg(&self, title: &str) -> Option<String> {
        let across = std::num::NonZero::new(self.panels.len().min(3))?.get();
        let down = self.panels.len().div_ceil(across);
        let mut text = String::new();
        {
            let size = (PANEL.0 * across as u32, PANEL.1 * down as u32 + 30);
            let page = SVGBackend::with_string(&mut text, size).into_drawing_area();
            page.fill(&WHITE).ok()?;
            let areas = page.titled(title, (FONT, 18)).ok()?.split_evenly((down, across));
            for (area, (name, lines)) in areas.iter().zip(&self.panels) {
                self.panel(area, name, lines)?;
            }
        }
        Some(text)
    }

    fn panel(
        &self,
        area: &DrawingArea<SVGBackend<'_>, Shift>,
        name: &str,
        lines: &Named<Series>,
    ) -> Option<()> {
        let points = || lines.iter().flat_map(|(_, points)| points);
        let (across, up) = (span(points().map(|point| point.0)), span(points().map(|point| point.1)));
        let mut chart = ChartBuilder::on(area)
            .caption(name, (FONT, 16))
            .margin(14)
            .x_label_area_size(40)
            .y_label_area_size(64)
            .build_cartesian_2d(across.log_scale().base(2.0), up.log_scale().base(2.0))
            .ok()?;
        let number = |value: &f64| format!("{}", (value * 1e4).round() / 1e4);
        (chart.configure_mesh().x_desc(self.axes[0]).y_desc(self.axes[1]).label_style((FONT, 14)))
            .x_label_formatter(&number)
            .y_label_formatter(&number)
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .draw()
            .ok()?;
        for ((name, points), colour) in lines.iter().zip(COLOURS.into_iter().cycle()) {
            let line = LineSeries::new(points.iter().copied(), colour.filled().stroke_width(2)).point_size(3);
            let sample = move |(x, y)| PathElement::new([(x, y), (x + 18, y)], colour.stroke_width(2));
            chart.draw_series(line).ok()?.label(name).legend(sample);
        }
        // The legend takes the lower corner that the first line leaves free.
        let rises = lines[0].1.first()?.1 <= lines[0].1.last()?.1;
        let corner = if rises { SeriesLabelPosition::LowerRight } else { SeriesLabelPosition::LowerLeft };
        chart
            .configure_series_labels()
            .position(corner)
            .label_font((FONT, 14))
            .background_style(WHITE.mix(0.8))
            .draw()
            .ok()
    }
}

/// The powers of two that enclose some numbers.
fn span(values: impl Iterator<Item = f64>) -> Range<f64> {
    let (low, high) = values.fold((f64::MAX, 0.0), |(low, high), value| (value.min(low), value.max(high)));
    low.log2().floor().exp2() / 1.1..high.log2().ceil().exp2() * 1.1
}
