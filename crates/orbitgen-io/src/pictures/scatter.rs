//! The paper's three scatter plots.

use crate::destination::write_file;
use orbitgen::paper::Stats;
use orbitgen::{BigUint, Error, Result};
use plotters::prelude::*;
use std::path::Path;

const DOTS: RGBColor = RGBColor(11, 87, 208);
const GUIDE: RGBColor = RGBColor(197, 34, 31);

struct Plot {
    file: &'static str,
    title: &'static str,
    x_label: &'static str,
    y_label: &'static str,
    point: fn(&Stats) -> (&BigUint, f64),
    is_logarithmic: bool,
    has_guide: bool,
}

const PLOTS: [Plot; 3] = [
    Plot {
        file: "err.svg",
        title: "Wasted tests",
        x_label: "Index n!/|G|",
        y_label: "Err = (tests − canonicals) / canonicals",
        point: |stats| (&stats.index, stats.err()),
        is_logarithmic: false,
        has_guide: false,
    },
    Plot {
        file: "ratio.svg",
        title: "Part of the orbits explored",
        x_label: "Order |G|",
        y_label: "Ratio = explored / total orbits",
        point: |stats| (&stats.order, stats.ratio()),
        is_logarithmic: true,
        has_guide: false,
    },
    Plot {
        file: "complexity.svg",
        title: "Cost of a canonical vector",
        x_label: "Order |G|",
        y_label: "Complexity = explored / canonicals",
        point: |stats| (&stats.order, stats.complexity()),
        is_logarithmic: false,
        has_guide: true,
    },
];

/// Writes `err.svg`, `ratio.svg` and `complexity.svg` into a directory.
pub fn write_plots(rows: &[Stats], directory: &Path) -> Result<()> {
    std::fs::create_dir_all(directory)
        .map_err(|error| Error::io(format_args!("cannot create {}", directory.display()), error))?;
    PLOTS.iter().try_for_each(|plot| {
        let svg = plot.draw(rows).map_err(|error| {
            Error::io("cannot draw a plot", std::io::Error::other(error.to_string()))
        })?;
        write_file(&directory.join(plot.file), svg.as_bytes())
    })
}

/// The label of a logarithmic axis, which only marks whole exponents.
fn power_of_ten(exponent: &f64) -> String {
    match exponent.round() as i32 {
        _ if (exponent - exponent.round()).abs() > 1e-6 => String::new(),
        whole @ -3..=4 => 10f64.powi(whole).to_string(),
        whole => format!("1e{whole}"),
    }
}

impl Plot {
    fn draw(&self, rows: &[Stats]) -> std::result::Result<String, Box<dyn std::error::Error>> {
        let place = |(size, value): (&BigUint, f64)| {
            (
                u64::try_from(size).map_or(f64::MAX, |size| size as f64).log10(),
                if self.is_logarithmic { value.log10() } else { value },
            )
        };
        let points: Vec<(f64, f64)> =
            rows.iter().map(self.point).map(place).filter(|(_, y)| y.is_finite()).collect();
        let right = points.iter().map(|point| point.0).fold(1.0, f64::max).ceil();
        let guide = |x: f64| (x, 5.0 * x * std::f64::consts::LN_10);
        let heights =
            points.iter().map(|point| point.1).chain(self.has_guide.then(|| guide(right).1));
        let (bottom, top) =
            heights.fold((0.0, 0.1), |(bottom, top), y| (y.min(bottom), y.max(top)));
        let mut svg = String::new();
        {
            let area = SVGBackend::with_string(&mut svg, (720, 460)).into_drawing_area();
            area.fill(&WHITE)?;
            let mut chart = ChartBuilder::on(&area)
                .caption(self.title, ("sans-serif", 22))
                .margin(16)
                .x_label_area_size(48)
                .y_label_area_size(72)
                .build_cartesian_2d(-0.1..right + 0.1, bottom.floor()..top * 1.05)?;
            let mut mesh = chart.configure_mesh();
            mesh.x_desc(self.x_label)
                .y_desc(self.y_label)
                .x_label_formatter(&power_of_ten)
                .max_light_lines(0);
            if self.is_logarithmic {
                mesh.y_label_formatter(&power_of_ten);
            }
            mesh.label_style(("sans-serif", 16)).axis_desc_style(("sans-serif", 18)).draw()?;
            chart.draw_series(
                points.iter().map(|&point| Circle::new(point, 3, DOTS.mix(0.7).filled())),
            )?;
            if self.has_guide {
                let line =
                    DashedLineSeries::new([guide(0.0), guide(right)], 8, 5, GUIDE.stroke_width(2));
                chart.draw_series(line)?.label("5 ln |G|").legend(|(x, y)| {
                    PathElement::new([(x, y), (x + 20, y)], GUIDE.stroke_width(2))
                });
                chart
                    .configure_series_labels()
                    .position(SeriesLabelPosition::UpperLeft)
                    .label_font(("sans-serif", 18))
                    .background_style(WHITE)
                    .draw()?;
            }
            area.present()?;
        }
        Ok(svg)
    }
}
