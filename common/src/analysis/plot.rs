//! Charts as SVG, all in one style.

use anyhow::Result;
use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;

const COLOURS: [RGBColor; 8] = [
    RGBColor(217, 119, 6),
    RGBColor(37, 99, 235),
    RGBColor(5, 150, 105),
    RGBColor(190, 24, 93),
    RGBColor(124, 58, 237),
    RGBColor(75, 85, 99),
    RGBColor(8, 145, 178),
    RGBColor(120, 53, 15),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    /// Dots joined by a line.
    Line,
    /// A line from this level up or down to each point.
    Stems(f64),
}

pub struct Series {
    pub name: String,
    pub mark: Mark,
    pub points: Vec<(f64, f64)>,
}

pub struct Chart<'a> {
    pub title: &'a str,
    pub x_label: &'a str,
    pub y_label: &'a str,
    pub series: Vec<Series>,
    /// Words beside single points.
    pub notes: Vec<(String, (f64, f64))>,
}

impl Chart<'_> {
    /// Each axis is a range of `f64`, or its `log_scale()`. The legend is at the upper right.
    pub fn to_svg<X, Y>(&self, x: X, y: Y) -> Result<String>
    where
        X: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
        Y: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
    {
        let mut svg = String::new();
        let area = SVGBackend::with_string(&mut svg, (860, 460)).into_drawing_area();
        area.fill(&WHITE)?;
        let font = ("sans-serif", 16);
        let mut chart = ChartBuilder::on(&area)
            .caption(self.title, ("sans-serif", 20))
            .margin(16)
            .margin_right(28)
            .x_label_area_size(44)
            .y_label_area_size(64)
            .build_cartesian_2d(x, y)?;
        let number = |value: &f64| ((value * 1e6).round() / 1e6).to_string();
        (chart.configure_mesh().x_desc(self.x_label).y_desc(self.y_label).label_style(font))
            .x_label_formatter(&number)
            .y_label_formatter(&number)
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .draw()?;

        for (series, colour) in self.series.iter().zip(COLOURS.into_iter().cycle()) {
            let (points, style) = (series.points.iter().copied(), colour.stroke_width(2));
            let drawn = match series.mark {
                Mark::Line => {
                    chart.draw_series(LineSeries::new(points, style.filled()).point_size(3))
                }
                Mark::Stems(base) => chart
                    .draw_series(points.map(|(x, y)| PathElement::new([(x, base), (x, y)], style))),
            };
            drawn?
                .label(&series.name)
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 16, y)], style));
        }
        let note = |(words, point): &(String, (f64, f64))| {
            EmptyElement::at(*point) + Text::new(words.clone(), (6, -14), ("sans-serif", 14))
        };
        chart.draw_series(self.notes.iter().map(note))?;
        (chart.configure_series_labels().position(SeriesLabelPosition::UpperRight))
            .label_font(font)
            .background_style(WHITE.mix(0.9))
            .draw()?;
        area.present()?;
        drop((chart, area));
        Ok(svg)
    }
}
