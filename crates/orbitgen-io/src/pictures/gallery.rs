//! Vectors side by side, each drawn as what it stands for.

use super::figure::{Figure, INK};
use orbitgen::{BigUint, Error, Group, Result, Setting};
use std::fmt::Write;

/// The most vectors in one gallery.
pub const MOST_PICTURES: usize = 1000;
const PAGE_WIDTH: f64 = 900.0;
const GAP: f64 = 16.0;
const LINE: f64 = 18.0;
const CHARACTER_WIDTH: f64 = 7.0;

/// Draws the vectors of one group.
pub struct Gallery {
    figure: Figure,
    degree: usize,
}

/// Refuses more vectors than a gallery holds.
pub fn check_pictures(count: usize) -> Result<()> {
    if count <= MOST_PICTURES {
        return Ok(());
    }
    Err(Error::Limit(format!(
        "a picture holds at most {MOST_PICTURES} vectors, and there are more: list the first few with {}, or draw a few with sample",
        Setting::Limit
    )))
}

/// Three digits and a power of ten, where a number is too long for a caption.
pub(super) fn short(number: &BigUint) -> String {
    match number.to_string() {
        digits if digits.len() <= 24 => digits,
        digits => format!("{}.{}…e{}", &digits[..1], &digits[1..3], digits.len() - 1),
    }
}

impl Gallery {
    /// The group decides between beads, graphs, cells and strips.
    pub fn new(group: &Group) -> Self {
        Self { figure: Figure::of(group), degree: group.degree() }
    }

    /// `entries` has `rows` vectors end to end, and `sizes` their orbits' sizes or nothing.
    /// The heading is our own text, never a user's.
    pub(crate) fn svg(
        &self,
        heading: Option<&str>,
        entries: &[u32],
        rows: usize,
        sizes: &[BigUint],
    ) -> String {
        let mut out = String::new();
        self.write(heading.or((rows == 0).then_some("no vectors")), entries, rows, sizes, &mut out)
            .expect("a string takes any text");
        out
    }

    fn write(
        &self,
        heading: Option<&str>,
        entries: &[u32],
        rows: usize,
        sizes: &[BigUint],
        out: &mut String,
    ) -> std::fmt::Result {
        let captions = Vec::from_iter(sizes.iter().map(|size| format!("× {}", short(size))));
        let width_of = |text: &str| text.chars().count() as f64 * CHARACTER_WIDTH;
        let (figure_width, figure_height) = self.figure.size();
        let width = captions.iter().map(|each| width_of(each)).fold(figure_width, f64::max) + GAP;
        let height = figure_height + GAP + if captions.is_empty() { 0.0 } else { LINE };
        let columns = ((PAGE_WIDTH / width) as usize).min(rows).max(1);
        let top = GAP + heading.map_or(0.0, |_| LINE + GAP / 2.0);
        let page_width =
            (GAP + (columns as f64 * width).max(heading.map_or(0.0, width_of) + GAP)).ceil();
        let page_height = (top + rows.div_ceil(columns) as f64 * height).ceil();
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{page_width}" height="{page_height}" viewBox="0 0 {page_width} {page_height}" font-family="sans-serif" font-size="12" text-anchor="middle">"#
        )?;
        writeln!(out, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
        if let Some(heading) = heading {
            writeln!(
                out,
                r#"<text x="{GAP}" y="{}" text-anchor="start" fill="{INK}">{heading}</text>"#,
                GAP + 12.0
            )?;
        }
        let has_numbers = entries.iter().any(|&entry| entry > 1);
        for row in 0..rows {
            let vector = &entries[row * self.degree..][..self.degree];
            let x = GAP + (row % columns) as f64 * width + (width - GAP - figure_width) / 2.0;
            let words = Vec::from_iter(vector.iter().map(u32::to_string)).join(" ");
            writeln!(
                out,
                r#"<g transform="translate({x:.1} {:.1})"><title>{words}</title>"#,
                top + (row / columns) as f64 * height
            )?;
            self.figure.draw(vector, has_numbers, out)?;
            if let Some(caption) = captions.get(row) {
                writeln!(
                    out,
                    r#"<text x="{:.1}" y="{:.1}" fill="{INK}">{caption}</text>"#,
                    figure_width / 2.0,
                    figure_height + LINE - 3.0
                )?;
            }
            writeln!(out, "</g>")?;
        }
        writeln!(out, "</svg>")
    }
}
