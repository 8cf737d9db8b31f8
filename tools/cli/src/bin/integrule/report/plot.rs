//! The plots of a report, in SVG, so that they print and need no script.

use super::escape;
use crate::bench::Row;
use crate::terminal;

/// The colours that the style sheet has for series.
const COLOURS: usize = 6;
const LEFT: f64 = 55.0;
const RIGHT: f64 = 455.0;
const TOP: f64 = 15.0;
const BOTTOM: f64 = 315.0;

/// The name of a run, and its rows.
pub type Series<'a> = (&'a str, &'a [Row]);

fn colour(index: usize) -> String {
    format!("var(--series-{})", index % COLOURS)
}

enum Scale {
    Percent,
    /// From one power of ten to another.
    Decades(i32, i32),
}

impl Scale {
    fn covering(values: impl Iterator<Item = f64> + Clone) -> Self {
        let logarithms = values.map(|value| value.max(1.0).log10());
        let low = logarithms.clone().reduce(f64::min).unwrap_or(0.0).floor() as i32;
        Self::Decades(low, (logarithms.fold(0.0, f64::max).ceil() as i32).max(low + 1))
    }

    fn fraction(&self, value: f64) -> f64 {
        match *self {
            Self::Percent => value / 100.0,
            Self::Decades(low, high) => (value.max(1.0).log10() - f64::from(low)) / f64::from(high - low),
        }
    }

    fn x(&self, value: f64) -> f64 {
        LEFT + (RIGHT - LEFT) * self.fraction(value)
    }

    fn y(&self, value: f64) -> f64 {
        BOTTOM - (BOTTOM - TOP) * self.fraction(value)
    }

    fn ticks(&self) -> Vec<(f64, String)> {
        let decade = |n| (10f64.powi(n), if n < 4 { 10f64.powi(n).to_string() } else { format!("1e{n}") });
        match *self {
            Self::Percent => (0..=100).step_by(20).map(|n| (f64::from(n), format!("{n}%"))).collect(),
            Self::Decades(low, high) => (low..=high).map(decade).collect(),
        }
    }
}

fn figure((across, x_label): (&Scale, &str), (up, y_label): (&Scale, &str), marks: &str, caption: &str) -> String {
    let mut svg = String::new();
    for (value, label) in across.ticks() {
        let (x, y) = (across.x(value), BOTTOM + 16.0);
        svg += &format!(r#"<path d="M{x:.1} {TOP}V{BOTTOM}" class="grid"/><text x="{x:.1}" y="{y}">{label}</text>"#);
    }
    for (value, label) in up.ticks() {
        let (x, y) = (LEFT - 18.0, up.y(value));
        svg += &format!(
            r#"<path d="M{LEFT} {y:.1}H{RIGHT}" class="grid"/><text x="{x}" y="{y:.1}" dy="4">{label}</text>"#
        );
    }
    let (x, y, x_label, y_label) = ((LEFT + RIGHT) / 2.0, (TOP + BOTTOM) / 2.0, escape(x_label), escape(y_label));
    svg += &format!(
        r#"<text x="{x}" y="350">{x_label}</text><text transform="translate(12 {y}) rotate(-90)">{y_label}</text>"#
    );
    format!(
        "<figure class=\"card\"><svg viewBox=\"0 0 480 360\" role=\"img\" aria-label=\"{y_label} against {x_label}\" text-anchor=\"middle\">{svg}\n{marks}</svg><figcaption>{caption}</figcaption></figure>\n"
    )
}

pub fn solved_against_work(runs: &[Series]) -> String {
    let works = |(_, rows): &Series| {
        rows.iter().filter(|row| row.closed && row.is_solved()).map(|row| row.work).collect::<Vec<_>>()
    };
    let scale = Scale::covering(runs.iter().flat_map(works).map(|work| work as f64));
    let total = runs[0].1.iter().filter(|row| row.closed).count() as f64;
    let (mut marks, mut caption) = (String::new(), "Solved against work.".to_owned());
    for (run, colour) in runs.iter().zip((0..).map(colour)) {
        let mut works = works(run);
        works.sort_unstable();
        let stair = |(solved, work): (u32, u64)| {
            format!("H{:.1}V{:.1}", scale.x(work as f64), Scale::Percent.y(100.0 * f64::from(solved) / total))
        };
        let stairs: String = (1..).zip(works).map(stair).collect();
        marks += &format!(
            "<path d=\"M{LEFT} {BOTTOM}{stairs}H{RIGHT}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\"/>\n"
        );
        caption += &format!("<br><span style=\"color: {colour}\">■</span> {}", escape(run.0));
    }
    figure((&scale, "work for one problem"), (&Scale::Percent, "solved within that work"), &marks, &caption)
}

pub fn size_against_size(first: Series, other: Series, index: usize) -> String {
    let pairs = first.1.iter().zip(other.1).filter_map(|(a, b)| Some((a.leaves? as f64, b.leaves? as f64, a)));
    sizes(pairs.collect(), [first.0, other.0], index)
}

/// Nothing, if no best answer is known.
pub fn size_against_best(rows: &[Row]) -> String {
    let pairs: Vec<_> =
        rows.iter().filter_map(|row| Some((row.leaves? as f64 / row.size?, row.leaves? as f64, row))).collect();
    if pairs.is_empty() { String::new() } else { sizes(pairs, ["the best known", "the answer"], 0) }
}

fn sizes(pairs: Vec<(f64, f64, &Row)>, [across, up]: [&str; 2], index: usize) -> String {
    let (scale, colour) = (Scale::covering(pairs.iter().flat_map(|(a, b, _)| [*a, *b])), colour(index));
    let mut marks = format!(
        "<path d=\"M{LEFT} {BOTTOM}L{RIGHT} {TOP}\" class=\"diagonal\"/>\n<g fill=\"{colour}\" fill-opacity=\".5\">"
    );
    for (a, b, row) in pairs {
        let (x, y, title) = (scale.x(a), scale.y(b), escape(&terminal::clipped(&row.problem.integrand, 200)));
        marks += &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"2.5\"><title>{title}</title></circle>\n");
    }
    let caption = format!("Size against size, in leaves. Below the diagonal, {} is smaller.", escape(up));
    figure((&scale, across), (&scale, up), &(marks + "</g>"), &caption)
}
