//! Stochastic gradient ascent on the probability of the examples, with AdaGrad's step sizes.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Example;
use super::features::{BranchId, Branches};

const STEP_SIZE: f32 = 0.15;
/// Starts each feature's sum of squared gradients, so that one faint gradient makes no full step.
const CAUTION: f32 = 3.5;
/// A correct sentence that leads its error by this score is as likely as not to be preferred.
const MARGIN: f32 = 2.0;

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
                let added = |branch: BranchId| {
                    let (sum, summed) = &mut sums[branch as usize];
                    if std::mem::replace(summed, turn) != turn {
                        let weights = branches.features(branch).map(|index| self.weights[index]);
                        *sum = weights.sum::<f32>() + fits[branch as usize];
                    }
                    *sum
                };
                slopes(example, added, |branch, slope| {
                    for feature in branches.features(branch) {
                        *gradient.entry(feature).or_default() += slope;
                    }
                });
                gradient.drain().for_each(|(feature, slope)| self.step(feature, slope));
            }
        }
    }

    fn step(&mut self, feature: usize, slope: f32) {
        self.squares[feature] += slope * slope;
        self.weights[feature] += STEP_SIZE * slope / self.squares[feature].sqrt();
    }
}

/// Visits branches with how much the logarithm of an example's probability rises with their weight.
fn slopes(
    example: &Example,
    mut added: impl FnMut(BranchId) -> f32,
    mut visit: impl FnMut(BranchId, f32),
) {
    match example {
        Example::Annotated { all, agreeing } => {
            agreeing.expectations(&mut added, &mut visit);
            all.expectations(added, |branch, times| visit(branch, -times));
        }
        Example::Pair { correct, error } => {
            let (correct_score, of_correct) = correct.best(&mut added);
            let (error_score, of_error) = error.best(added);
            let doubt = 1.0 / (1.0 + (correct_score - error_score - MARGIN).exp());
            of_correct.into_iter().for_each(|branch| visit(branch, doubt));
            of_error.into_iter().for_each(|branch| visit(branch, -doubt));
        }
    }
}
