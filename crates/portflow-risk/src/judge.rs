//! What decides whether one state is short, and what the caller lends to a long run.

/// A node whose worth is below this is not starved.
pub(crate) const LEAST_WORTH: f64 = 1e-6;

/// The work was stopped, or a judge failed. The [`Host`] knows why.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Halt;

/// What a store can do in one step.
#[derive(Debug, Clone, Copy, Default)]
pub struct Offer {
    /// Its node.
    pub node: u32,
    /// The greatest rate of discharge.
    pub give: f64,
    /// The greatest rate of charge.
    pub take: f64,
    /// For how many hours it could discharge at full power. The store with most discharges first, and charges last.
    pub endurance: f64,
    /// The judge's choice: a discharge, or if negative a charge.
    pub used: f64,
}

/// A state that is short.
#[derive(Debug, Clone, Default)]
pub struct Short {
    /// The demand that is not served, at each node that has any. A node may be listed twice.
    pub nodes: Vec<(u32, f64)>,
    /// For each node, how much more would be served with a unit more there.
    pub worth: Vec<f64>,
    /// The arcs and ports in service whose bounds hold the flow back.
    pub limits: Vec<u32>,
    /// Whether the bounds that must hold fail by themselves. All demand then counts as unserved.
    pub is_blocked: bool,
}

/// Solves one state after another.
pub trait Judge {
    /// The shortfall at a step with the items `out` lost. Stores discharge only for demand that would go short, and
    /// charge from all that is spare.
    ///
    /// # Errors
    /// If it was stopped, or failed.
    fn judge(
        &mut self,
        step: usize,
        out: &[u32],
        offers: &mut [Offer],
    ) -> Result<Option<Short>, Halt>;

    /// Whether that state is short, with no stores.
    ///
    /// # Errors
    /// If it was stopped, or failed.
    fn is_short(&mut self, step: usize, out: &[u32]) -> Result<bool, Halt> {
        Ok(self.judge(step, out, &mut [])?.is_some())
    }
}

/// The caller's side of a run.
pub trait Host: Sync {
    /// A new judge, unless flows obey only their bounds.
    fn judge(&self) -> Option<Box<dyn Judge + '_>>;

    /// Whether to give up.
    fn is_stopped(&self) -> bool;

    /// Adds to the work that is known, and to the work that is done.
    fn report(&self, known: u64, done: u64);
}
