//! The table and the plot of a run.

use crate::clock::{Pair, shown, three_digits};

#[derive(Debug, Default)]
pub struct Report {
    /// Each job that was run beside another program, with how many times as fast we were.
    speedups: Vec<(String, f64)>,
    has_heading: bool,
}

impl Report {
    /// Prints a row of a Markdown table.
    pub fn row(&mut self, job: &str, ours: &str, beside: &str, ratio: &str) {
        if !std::mem::replace(&mut self.has_heading, true) {
            println!("| job | fcg | beside | ratio |\n| --- | --- | --- | --- |");
        }
        println!("| {job} | {ours} | {beside} | {ratio} |");
    }

    pub fn alone(&mut self, job: &str, ours: &str) {
        self.row(job, ours, "", "");
    }

    pub fn faster(&mut self, job: &str, peer: &str, times: Pair) {
        self.faster_with_note(job, peer, times, "");
    }

    /// The note follows the ratio, and stays out of the plot.
    pub fn faster_with_note(&mut self, job: &str, peer: &str, times: Pair, note: &str) {
        let ratio = format!("{} times as fast{note}", three_digits(times.speedup()));
        self.row(job, &shown(times.ours), &format!("{peer}: {}", shown(times.theirs)), &ratio);
        self.speedups.push((format!("{job}, against {peer}"), times.speedup()));
    }

    pub fn longer(&mut self, job: &str, base: &str, times: Pair) {
        let ratio = format!("{} times as long", three_digits(times.ours / times.theirs));
        self.row(job, &shown(times.ours), &format!("{base}: {}", shown(times.theirs)), &ratio);
    }

    /// Sizes are in bytes.
    pub fn size(&mut self, job: &str, ours: u64, base: &str, theirs: Option<u64>) {
        let Some(theirs) = theirs else { return self.alone(job, &shown_size(ours)) };
        let ratio = format!("{} times as much", three_digits(ours as f64 / theirs as f64));
        self.row(job, &shown_size(ours), &format!("{base}: {}", shown_size(theirs)), &ratio);
    }

    /// The speedups as bars on a logarithmic scale, in SVG. A bar starts at 1, and goes to the left
    /// where we are slower.
    pub fn plot(&self) -> String {
        const ONE: f64 = 620.0;
        const DECADE: f64 = 70.0;
        const ROW: usize = 22;

        let bottom = 30 + ROW * self.speedups.len();
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"1000\" height=\"{}\" \
             font-family=\"sans-serif\" font-size=\"13\">\n<rect width=\"100%\" height=\"100%\" \
             fill=\"white\"/>\n<text x=\"{ONE}\" y=\"18\" font-weight=\"bold\">How many times as \
             fast fcg is</text>\n",
            bottom + 24
        );

        let below = bottom + 16;
        for decade in -1..=5 {
            let x = ONE + DECADE * f64::from(decade);
            let label = 10f64.powi(decade);
            svg += &format!("<path d=\"M{x} 26V{bottom}\" stroke=\"#ccc\"/>");
            svg +=
                &format!("<text x=\"{x}\" y=\"{below}\" text-anchor=\"middle\">{label}</text>\n");
        }

        let margin = ONE - DECADE - 8.0;
        for (index, (job, speedup)) in self.speedups.iter().enumerate() {
            let y = 44 + ROW * index;
            let end = ONE + DECADE * speedup.log10().max(-1.0);
            let job = job.replace('>', "&gt;").replace('`', "");
            svg += &format!("<text x=\"{margin}\" y=\"{y}\" text-anchor=\"end\">{job}</text>");
            svg += &format!(
                "<path d=\"M{ONE} {}H{end:.1}\" stroke=\"#2a6f97\" stroke-width=\"14\"/>",
                y - 4
            );
            svg += &format!(
                "<text x=\"{:.1}\" y=\"{y}\">{}</text>\n",
                end.max(ONE) + 5.0,
                three_digits(*speedup)
            );
        }
        svg + "</svg>\n"
    }
}

pub fn shown_size(bytes: u64) -> String {
    match bytes {
        ..1_000_000 => format!("{} kB", three_digits(bytes as f64 / 1e3)),
        _ => format!("{} MB", three_digits(bytes as f64 / 1e6)),
    }
}
