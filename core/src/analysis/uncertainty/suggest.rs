//! The links worth counting next, chosen one at a time.
//!
//! A count of variance r on a link whose flow has the gradient a takes ‖Σa‖² / (aᵀΣa + r) from the cells'
//! summed variance. For random signs z, (aᵀΣz)² has the mean ‖Σa‖², so a few such probes rank all links
//! at once. The best of them are then worked out exactly.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use rayon::prelude::*;

use super::posterior::Posterior;
use super::quantities::Quantities;
use crate::analysis::Suggestion;
use crate::equilibrium::Equilibrium;
use crate::newton::reduced::jacobian::{BLOCK, Block};
use crate::objective::Weighting;
use crate::vectors::{add_scaled, dot};
use crate::{Count, LinkId, Reading, Result};

/// One for each bit of a pair's signs. They put a link's gain within 18% of the truth, two times in three.
const PROBES: usize = u64::BITS as usize;
/// The links that are worked out exactly for each choice.
const SHORTLIST: usize = 4 * BLOCK;
/// A count that removes a smaller share of the cells' variance is not worth a mention.
const LEAST_GAIN: f64 = 1e-9;

/// The counts that there are, and those that could be added.
#[derive(Clone, Copy, Debug)]
pub struct CountPlan<'a> {
    /// The counts so far. Their links are not suggested.
    pub counts: &'a [Count],
    /// How a new count would be weighted.
    pub weighting: Weighting,
    /// How many links to suggest.
    pub wanted: usize,
}

/// `variances` are those of all quantities under Σ. There is no result if the work is stopped.
pub(super) fn best_links(
    plan: CountPlan<'_>,
    posterior: &Posterior<'_>,
    quantities: &Quantities<'_>,
    variances: &[f64],
) -> Result<Option<Vec<Suggestion>>> {
    let (equilibrium, variances) = (quantities.equilibrium, quantities.split(variances));
    let (mut candidates, mut suggestions) = (candidates(equilibrium, plan.counts), Vec::new());
    if plan.wanted == 0 {
        return Ok(Some(suggestions));
    }
    let (network, at_stake) = (equilibrium.network(), variances.cells.iter().sum::<f64>());
    let mut survey = Survey::new(posterior, quantities, variances.flows, plan.weighting)?;
    while suggestions.len() < plan.wanted {
        if quantities.watch.stop().is_some() {
            return Ok(None);
        }
        let Some((link, shift)) = survey.best(&candidates)? else { break };
        let gain = dot(&shift, &shift) / at_stake;
        if !(gain.is_finite() && gain > LEAST_GAIN) {
            break;
        }
        suggestions.push(Suggestion {
            link_id: network.link_label(link).to_owned(),
            from_node: network.node_label(network.tail(link)).to_owned(),
            to_node: network.node_label(network.head(link)).to_owned(),
            flow: equilibrium.flows()[link.index()],
            sd: (posterior.model.variance_scale * survey.flow_variances[link.index()]).sqrt(),
            gain,
        });
        candidates.retain(|&other| other != link);
        survey.add(shift);
    }
    Ok(Some(suggestions))
}

/// The uncounted links in use, but for zones' connectors: nobody can stand beside one.
fn candidates(equilibrium: &Equilibrium, counts: &[Count]) -> Vec<LinkId> {
    let network = equilibrium.network();
    let (mut is_counted, mut is_zone) =
        (vec![false; network.link_count()], vec![false; network.node_count()]);
    for count in counts
        .iter()
        .filter(|count| count.part.is_none() && count.links.len() == 1 && count.reading.has_weight())
    {
        is_counted[count.links[0].index()] = true;
    }
    network.zones().flat_map(|zone| network.zone_nodes(zone)).for_each(|node| is_zone[node.index()] = true);
    let is_connector = |link: LinkId| {
        let takes_no_time = network.attribute(link, "free_flow_time") == Some(0.0);
        let ends = [network.tail(link), network.head(link)];
        ends.iter().any(|&node| is_zone[node.index()] && (takes_no_time || !network.is_through(node)))
    };
    let is_open = |&link: &LinkId| equilibrium.flows()[link.index()] > 0.0 && !is_counted[link.index()];
    network.links().filter(is_open).filter(|&link| !is_connector(link)).collect()
}

/// Σ as the chosen counts leave it: each takes v vᵀ from it, for its shift v = Σa / √(aᵀΣa + r).
struct Survey<'a> {
    posterior: &'a Posterior<'a>,
    quantities: &'a Quantities<'a>,
    weighting: Weighting,
    /// v and A v of each chosen count.
    shifts: Vec<(Vec<f64>, Vec<f64>)>,
    /// Z, by pair.
    signs: Vec<u64>,
    /// A Σ Z, by link.
    probes: Vec<[f64; PROBES]>,
    flow_variances: Vec<f64>,
}

fn sign(bits: u64, probe: usize) -> f64 {
    if bits >> probe & 1 == 1 { 1.0 } else { -1.0 }
}

impl<'a> Survey<'a> {
    fn new(
        posterior: &'a Posterior<'a>,
        quantities: &'a Quantities<'a>,
        flow_variances: &[f64],
        weighting: Weighting,
    ) -> Result<Self> {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let signs: Vec<u64> = posterior.model.cells.iter().map(|_| random.next_u64()).collect();
        let probe = |block: usize| -> Result<Vec<Block>> {
            let pulls =
                signs.iter().map(|&bits| std::array::from_fn(|lane| sign(bits, block * BLOCK + lane)));
            Ok(quantities.sensitivities.flow_changes(&posterior.times(pulls.collect())?))
        };
        let blocks = (0..PROBES / BLOCK).into_par_iter().map(probe).collect::<Result<Vec<_>>>()?;
        let by_link = |link: usize| std::array::from_fn(|probe| blocks[probe / BLOCK][link][probe % BLOCK]);
        let (probes, flow_variances) =
            ((0..flow_variances.len()).map(by_link).collect(), flow_variances.to_vec());
        Ok(Self { posterior, quantities, weighting, shifts: Vec::new(), signs, probes, flow_variances })
    }

    /// aᵀΣa + r.
    fn count_variance(&self, link: LinkId) -> f64 {
        let flow = self.quantities.equilibrium.flows()[link.index()];
        self.flow_variances[link.index()] + self.weighting.of(Reading::new(flow)).recip()
    }

    /// The best of the `candidates`, and its shift.
    fn best(&self, candidates: &[LinkId]) -> Result<Option<(LinkId, Vec<f64>)>> {
        let promise = |link: LinkId| {
            let probes = &self.probes[link.index()];
            dot(probes, probes) / self.count_variance(link)
        };
        let mut ranked: Vec<_> = candidates.iter().map(|&link| (promise(link), link)).collect();
        ranked.sort_by(|left, right| right.0.total_cmp(&left.0));
        let shortlist: Vec<_> = ranked.iter().take(SHORTLIST).map(|&(_, link)| link).collect();
        let shifts =
            shortlist.par_chunks(BLOCK).map(|links| self.shifts_of(links)).collect::<Result<Vec<_>>>()?;
        let tried = shortlist.into_iter().zip(shifts.into_iter().flatten());
        let best =
            tried.map(|(link, shift)| (dot(&shift, &shift), link, shift)).max_by(|a, b| a.0.total_cmp(&b.0));
        Ok(best.map(|(_, link, shift)| (link, shift)))
    }

    fn shifts_of(&self, links: &[LinkId]) -> Result<Vec<Vec<f64>>> {
        let columns = self.posterior.times(self.quantities.gradients(links))?;
        let shift = |(lane, &link): (usize, &LinkId)| {
            let scale = self.count_variance(link).sqrt().recip();
            let mut shift: Vec<f64> = columns.iter().map(|lanes| scale * lanes[lane]).collect();
            self.shifts
                .iter()
                .for_each(|(trips, flows)| add_scaled(&mut shift, -scale * flows[link.index()], trips));
            shift
        };
        Ok(links.iter().enumerate().map(shift).collect())
    }

    fn add(&mut self, shift: Vec<f64>) {
        let flows = self.quantities.sensitivities.flow_change(&shift);
        let mut probed = [0.0; PROBES];
        for (&bits, trips) in self.signs.iter().zip(&shift) {
            probed.iter_mut().enumerate().for_each(|(probe, sum)| *sum += sign(bits, probe) * trips);
        }
        for ((probes, variance), flow) in self.probes.iter_mut().zip(&mut self.flow_variances).zip(&flows) {
            add_scaled(probes, -flow, &probed);
            *variance = (*variance - flow * flow).max(0.0);
        }
        self.shifts.push((shift, flows));
    }
}
