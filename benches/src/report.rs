//! The table and the plot of a run.

use crate::clock::{shown, three_digits};

#[derive(Debug, Default)]
pub struct Report {
    /// Each job that was run beside a peer, with how many times as fast we were.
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

    pub fn faster(&mut self, job: &str, ours: f64, peer: &str, theirs: f64) {
        let ratio = format!("{} times as fast", three_digits(theirs / ours));
        self.row(job, &shown(ours), &format!("{peer}: {}", shown(theirs)), &ratio);
        self.speedups.push((format!("{job}, against {peer}"), theirs / ours));
    }

    pub fn longer(&mut self, job: &str, ours: f64, base: &str, theirs: f64) {
        let ratio = format!("{} times as long", three_digits(ours / theirs));
        self.row(job, &shown(ours), &format!("{base}: {}", shown(theirs)), &ratio);
    }

    /// The speedups as bars on a logarithmic scale, in SVG.
    pub fn plot(&self) -> String {
        const LEFT: f64 = 430.0;
        const DECADE: f64 = 80.0;
        const ROW: usize = 22;
        let bottom = 30 + ROW * self.speedups.len();
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"900\" height=\"{}\" \
             font-family=\"sans-serif\" font-size=\"13\">\n<rect width=\"100%\" height=\"100%\" \
             fill=\"white\"/>\n<text x=\"{LEFT}\" y=\"18\" font-weight=\"bold\">How many times as \
             fast fcg is</text>\n",
            bottom + 24
        );
        for decade in 0..=5 {
            let (x, below, label) =
                (LEFT + DECADE * f64::from(decade), bottom + 16, 10u32.pow(decade));
            svg += &format!("<path d=\"M{x} 26V{bottom}\" stroke=\"#ccc\"/>");
            svg +=
                &format!("<text x=\"{x}\" y=\"{below}\" text-anchor=\"middle\">{label}</text>\n");
        }
        for (index, (job, speedup)) in self.speedups.iter().enumerate() {
            let (y, end, job) =
                (44 + ROW * index, LEFT + DECADE * speedup.log10(), job.replace('>', "&gt;"));
            svg +=
                &format!("<text x=\"{}\" y=\"{y}\" text-anchor=\"end\">{job}</text>", LEFT - 8.0);
            svg += &format!(
                "<path d=\"M{LEFT} {}H{end:.1}\" stroke=\"#2a6f97\" stroke-width=\"14\"/>",
                y - 4
            );
            svg += &format!(
                "<text x=\"{:.1}\" y=\"{y}\">{}</text>\n",
                end.max(LEFT) + 5.0,
                three_digits(*speedup)
            );
        }
        svg + "</svg>\n"
    }
}
