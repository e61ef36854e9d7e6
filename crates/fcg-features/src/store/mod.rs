//! Values and their unification. This part knows no descriptions.

pub(crate) mod feature_sets;
pub(crate) mod graph;
pub(crate) mod hierarchy;
pub(crate) mod signature;
pub(crate) mod unify;
