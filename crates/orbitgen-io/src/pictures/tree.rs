//! The paper's Figure 1.

use orbitgen::paper::{Fate, Tree};

const CHARACTER_WIDTH: f64 = 9.0;
const ROW_HEIGHT: f64 = 64.0;
const MARGIN: f64 = 20.0;
const LEGEND: [(Fate, &str); 3] = [
    (Fate::Canonical, "canonical"),
    (Fate::Rejected, "tested, not canonical"),
    (Fate::Untested, "never tested"),
];

fn largest_entry(tree: &Tree) -> u32 {
    tree.children.iter().map(largest_entry).chain(tree.vector.iter().copied()).max().unwrap_or(0)
}

fn label(tree: &Tree, separator: &str) -> String {
    tree.vector.iter().map(u32::to_string).collect::<Vec<_>>().join(separator)
}

/// The tree as indented lines, each a vector and its fate.
pub fn tree_text(tree: &Tree) -> String {
    fn add(tree: &Tree, first: &str, later: &str, text: &mut String) {
        let fate = match tree.fate {
            Fate::Canonical => "canonical",
            Fate::Rejected => "rejected",
            Fate::Untested => "untested",
        };
        *text += &format!("{first}{}  {fate}\n", label(tree, " "));
        for (index, child) in tree.children.iter().enumerate() {
            let (branch, stem) = if index + 1 == tree.children.len() {
                ("└─ ", "   ")
            } else {
                ("├─ ", "│  ")
            };
            add(child, &format!("{later}{branch}"), &format!("{later}{stem}"), text);
        }
    }
    let mut text = String::new();
    add(tree, "", "", &mut text);
    text
}

/// Colour is never the only sign: as in the paper, rejected vectors are underlined and
/// untested ones struck out.
fn marked(text: &str, fate: Fate, x: f64, y: f64) -> String {
    let (colour, weight, rule) = match fate {
        Fate::Canonical => ("#0b57d0", "bold", None),
        Fate::Rejected => ("#c5221f", "normal", Some(y + 4.0)),
        Fate::Untested => ("#5f6368", "normal", Some(y - 5.0)),
    };
    let half = text.len() as f64 * CHARACTER_WIDTH / 2.0;
    let rule = rule.map_or_else(String::new, |y| {
        format!(r#"<path d="M{} {y}H{}" stroke="{colour}"/>"#, x - half, x + half)
    });
    format!(
        "<text x=\"{x}\" y=\"{y}\" fill=\"{colour}\" font-weight=\"{weight}\">{text}</text>{rule}\n"
    )
}

struct Layout {
    separator: &'static str,
    column_width: f64,
    leaves: f64,
    lowest: f64,
    body: String,
}

impl Layout {
    /// Returns the node's centre. Leaves stand side by side, and a father above the middle of his children.
    fn place(&mut self, tree: &Tree, y: f64) -> f64 {
        let centres: Vec<f64> =
            tree.children.iter().map(|child| self.place(child, y + ROW_HEIGHT)).collect();
        self.leaves += f64::from(centres.is_empty());
        let x = centres
            .first()
            .zip(centres.last())
            .map_or(MARGIN + (self.leaves - 0.5) * self.column_width, |(first, last)| {
                (first + last) / 2.0
            });
        for centre in centres {
            self.body += &format!(
                "<path d=\"M{x} {}L{centre} {}\" stroke=\"#9aa0a6\"/>\n",
                y + 9.0,
                y + ROW_HEIGHT - 17.0
            );
        }
        self.body += &marked(&label(tree, self.separator), tree.fate, x, y);
        self.lowest = self.lowest.max(y);
        x
    }
}

/// The tree as a picture.
pub fn tree_svg(tree: &Tree) -> String {
    let (separator, characters) = match largest_entry(tree) {
        ..10 => ("", tree.vector.len()),
        _ => (",", 3 * tree.vector.len()),
    };
    let mut layout = Layout {
        separator,
        column_width: (characters + 3) as f64 * CHARACTER_WIDTH,
        leaves: 0.0,
        lowest: 0.0,
        body: String::new(),
    };
    layout.place(tree, 1.5 * MARGIN);
    let (mut left, baseline) = (MARGIN, layout.lowest + 2.5 * MARGIN);
    for (fate, meaning) in LEGEND {
        let width = (meaning.len() + 3) as f64 * CHARACTER_WIDTH;
        layout.body += &marked(meaning, fate, left + width / 2.0, baseline);
        left += width;
    }
    let (width, height) =
        (left.max(MARGIN + layout.leaves * layout.column_width) + MARGIN, baseline + MARGIN);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"monospace\" font-size=\"15\" text-anchor=\"middle\">\n<title>The generation tree</title>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
        layout.body
    )
}
