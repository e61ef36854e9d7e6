//! Stochastic gradient ascent on the probability of the agreeing parses, with AdaGrad's step sizes.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Example;
use super::features::{BranchId, Branches};

const STEP_SIZE: f32 = 0.15;
/// Starts each feature's sum of squared gradients, so that one faint gradient makes no full step.
const CAUTION: f32 = 3.5;

#[derive(Debug, Default)]
pub(super) struct Model {
    weights: Vec<f32>,
    squares: Vec<f32>,
}

impl Model {
    pub fn weights(&self) -> &[f32] {
        &self.weights
    }

    /// `fits` says how well each branch suits its relation. It favours some agreeing parses over
    /// others.
    pub fn learn(
        &mut self,
        examples: &[Example],
        branches: &Branches,
        fits: &[f32],
        epochs: usize,
    ) {
        self.weights.resize(branches.feature_count(), 0.0);
        self.squares.resize(branches.feature_count(), CAUTION);
        // Each branch's weight, and the turn in which it was summed.
        let mut sums = vec![(0.0, 0); fits.len()];
        let mut turns = 1..;
        let mut gradient: FxHashMap<usize, f32> = FxHashMap::default();
        for epoch in 0..epochs {
            let mut order: Vec<usize> = (0..examples.len()).collect();
            order.sort_by_key(|&index| FxBuildHasher.hash_one((index, epoch)));
            for (example, turn) in order.into_iter().map(|index| &examples[index]).zip(&mut turns) {
                for (graph, sign) in [(&example.agreeing, 1.0), (&example.all, -1.0)] {
                    let added = |branch: BranchId| {
                        let (sum, summed) = &mut sums[branch as usize];
                        if std::mem::replace(summed, turn) != turn {
                            *sum = branches
                                .features(branch)
                                .map(|feature| self.weights[feature])
                                .sum::<f32>()
                                + fits[branch as usize];
                        }
                        *sum
                    };
                    graph.expectations(added, |branch, times| {
                        branches.features(branch).for_each(|feature| {
                            *gradient.entry(feature).or_default() += sign * times
                        });
                    });
                }
                gradient.drain().for_each(|(feature, slope)| self.step(feature, slope));
            }
        }
    }

    fn step(&mut self, feature: usize, slope: f32) {
        self.squares[feature] += slope * slope;
        self.weights[feature] += STEP_SIZE * slope / self.squares[feature].sqrt();
    }
}
