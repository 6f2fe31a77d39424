//! Data that is valid, but more likely wrong than right: a slipped unit, a crossed centroid, another period.

use odlift_core::{Count, LinkId, Side, ZoneId};

use super::Problem;
use crate::plan::TableFile;
use crate::wording::{capped_list, counted};

/// From a walk to a motorway is a factor of 30, and the median road lies between them.
const ABSURD_SPEED_FACTOR: f64 = 20.0;
/// Published networks write a time of 0 as one under this.
const NO_TIME: f64 = 1e-6;
/// Real networks reach about twice their capacity, on a few links.
const ABSURD_SATURATION: f64 = 3.0;
/// Some networks scale `alpha` and their capacities together, so an absurd link must also be this slow.
const ABSURD_DELAY_FACTOR: f64 = 5.0;
/// An outdated prior is off by tens of percent; another period or unit, by more than this factor.
const ABSURD_COUNT_FACTOR: f64 = 2.0;
/// A road on which the prior has this many vehicles an hour is hardly ever empty.
const BUSY_FLOW: f64 = 50.0;
/// A poor prior puts traffic on a few empty roads, but not on this share of those that were counted.
const UNCOUNTED_SHARE: f64 = 0.1;
/// Any large network has odd links, up to this share of them and this many times past the limit.
const USUAL_ODDITY: (f64, f64) = (0.01, 5.0);

pub(crate) struct Plausibility<'a> {
    pub problem: &'a Problem,
    pub period_hours: f64,
    /// Whether to name even the few odd links that every large network has.
    pub is_thorough: bool,
}

/// A figure on a link, under the name of the link or of its count.
struct Figure<'n> {
    link: LinkId,
    name: &'n str,
    size: f64,
}

impl Plausibility<'_> {
    /// What can be seen without solving.
    pub(crate) fn of_inputs(&self) -> Vec<String> {
        let observations = &self.problem.observations;
        let counts = observations
            .counts
            .iter()
            .chain(&observations.validation)
            .filter(|count| count.roads().len() == 1 && count.reading.side != Side::AtMost);
        let counts = counts.map(|count| Figure {
            link: count.roads()[0],
            name: &count.id,
            size: count.reading.value / count.hours.unwrap_or(1.0),
        });
        let warnings = [
            self.hourly_capacities(),
            self.absurd_speeds(),
            self.overloaded(counts, "the count"),
            swapped_parameters(self.problem),
            no_costs(self.problem),
        ];
        warnings.into_iter().flatten().collect()
    }

    /// What the prior's `flows` show.
    pub(crate) fn of_flows(&self, flows: &[f64]) -> Vec<String> {
        let Problem { inputs, observations, network, .. } = self.problem;
        let zeros = |key, file: &Option<TableFile>, counts| {
            file.as_ref().filter(|file| file.zeros.is_none())?;
            uncounted(key, counts, flows, self.period_hours)
        };
        let volumes = network.links().zip(self.problem.traffic.peak_loads(network, flows));
        let volumes = volumes.map(|(link, volume)| self.of_link(link, volume));
        let warnings = [
            through_centroids(self.problem, flows),
            self.overloaded(volumes, "the prior's flow"),
            zeros("counts", &inputs.counts, &observations.counts)
                .or_else(|| other_scale(self.problem, flows)),
            zeros("validation", &inputs.validation, &observations.validation),
        ];
        warnings.into_iter().flatten().collect()
    }

    fn hourly_capacities(&self) -> Option<String> {
        let (Problem { roads, traffic, .. }, hours) = (self.problem, self.period_hours);
        (roads.capacities.are_hourly && hours != 1.0 && !traffic.has_periods()).then(|| {
            format!(
                "the network's capacities are hourly, as in GMNS or by their header, but trips and counts cover \
                 {hours} hours; set `network.capacity_factor: {hours}`, less for a peaked period, or 1 if they are \
                 for the period already"
            )
        })
    }

    /// Units are not always known, so speeds are held against the network's own median.
    fn absurd_speeds(&self) -> Option<String> {
        let network = &self.problem.network;
        let speed = |link| {
            let time = network.attribute(link, "free_flow_time").filter(|&time| time > NO_TIME)?;
            Some((link, network.attribute(link, "length")? / time)).filter(|(_, speed)| speed.is_normal())
        };
        let mut speeds: Vec<(LinkId, f64)> = network.links().filter_map(speed).collect();
        let middle = speeds.len().checked_sub(1)?.div_ceil(2);
        let median = speeds.select_nth_unstable_by(middle, |left, right| left.1.total_cmp(&right.1)).1.1;
        let factors =
            speeds.into_iter().map(|(link, speed)| self.of_link(link, (speed / median).max(median / speed)));
        let finding = format!("the free speed is over {ABSURD_SPEED_FACTOR} times off the network's median");
        let advice = "check the units of `length` and `free_flow_time`";
        self.describe(factors, ABSURD_SPEED_FACTOR, &finding, advice)
    }

    fn of_link(&self, link: LinkId, size: f64) -> Figure<'_> {
        Figure { link, name: self.problem.network.link_label(link), size }
    }

    fn overloaded<'n>(&self, volumes: impl Iterator<Item = Figure<'n>>, subject: &str) -> Option<String> {
        let Problem { network, costs, .. } = self.problem;
        let saturation = |Figure { link, name, size: volume }| {
            let capacity = network
                .attribute(link, "capacity")
                .filter(|&capacity| volume > ABSURD_SATURATION * capacity)?;
            let time = |flow| costs.evaluate(link, flow).map_or(f64::INFINITY, |cost| cost.time);
            let is_slow = |flow| time(flow) > ABSURD_DELAY_FACTOR * time(0.0);
            // A capacity of 1, or one at which the link is that slow already, only scales the function.
            (is_slow(volume) && capacity != 1.0 && !is_slow(capacity)).then_some(Figure {
                link,
                name,
                size: volume / capacity,
            })
        };
        let finding = format!("{subject} is over {ABSURD_SATURATION} times the capacity");
        let advice = "check that capacities are for all lanes (`network.capacity_per`), and for the period that \
                      trips and counts cover (`network.capacity_factor`)";
        self.describe(volumes.filter_map(saturation), ABSURD_SATURATION, &finding, advice)
    }

    /// One warning for the links whose factor is over `limit`, the worst first.
    fn describe<'n>(
        &self,
        factors: impl Iterator<Item = Figure<'n>>,
        limit: f64,
        finding: &str,
        advice: &str,
    ) -> Option<String> {
        let network = &self.problem.network;
        let mut links: Vec<_> = factors.filter(|factor| factor.size > limit).collect();
        links.sort_by(|left, right| right.size.total_cmp(&left.size).then(left.link.cmp(&right.link)));
        let &Figure { link: worst, size: factor, .. } = links.first()?;
        let is_usual = (links.len() as f64) < USUAL_ODDITY.0 * network.link_count() as f64
            && factor < USUAL_ODDITY.1 * limit;
        let names = capped_list(links.iter().map(|Figure { name, size, .. }| format!("{name} ({size:.1}x)")));
        let (place, links) = (self.problem.places.place(worst), counted(links.len(), "link"));
        (self.is_thorough || !is_usual).then(|| format!("{place}: on {links}, {finding}: {names}; {advice}"))
    }
}

/// Sources disagree on which of BPR's 0.15 and 4 is called `alpha`.
fn swapped_parameters(problem: &Problem) -> Option<String> {
    let network = &problem.network;
    let is_swapped = |link: &LinkId| {
        let [alpha, beta] = ["alpha", "beta"].map(|name| network.attribute(*link, name));
        alpha > Some(1.0) && beta.is_some_and(|beta| beta > 0.0 && beta < 1.0)
    };
    let is_bpr = problem.inputs.cost.iter().all(|cost| cost.function == "bpr");
    let swapped: Vec<_> = network.links().filter(|link| is_bpr && is_swapped(link)).collect();
    (swapped.len() * 2 > network.link_count()).then(|| {
        format!(
            "{}: on {}, `alpha` is over 1 and `beta`, the power, under 1; if they are the other way round, set \
             `network.columns: {{alpha: beta, beta: alpha}}`",
            problem.places.place(swapped[0]),
            counted(swapped.len(), "link")
        )
    })
}

/// A column of times that was exported before the model filled it in.
fn no_costs(problem: &Problem) -> Option<String> {
    let is_free = |link| problem.costs.evaluate(link, BUSY_FLOW).is_ok_and(|cost| cost.time == 0.0);
    let first = problem.network.links().next().filter(|_| problem.network.links().all(is_free))?;
    let place = problem.places.place(first);
    Some(format!(
        "{place}: every link takes no time, so any route is as quick as another; fill in `free_flow_time`"
    ))
}

/// Exports put 0 on every link that has no count.
fn uncounted(key: &str, counts: &[Count], flows: &[f64], period_hours: f64) -> Option<String> {
    let zeros =
        counts.iter().filter(|count| count.reading.value == 0.0 && count.reading.side != Side::AtLeast);
    let busy: Vec<_> = zeros
        .map(|count| (count, count.modelled(flows)))
        .filter(|(count, flow)| *flow > BUSY_FLOW * count.hours.unwrap_or(period_hours))
        .collect();
    let flows = || busy.iter().map(|(_, flow)| *flow);
    (busy.len() as f64 > UNCOUNTED_SHARE * counts.len() as f64).then(|| {
        format!(
            "{} of {} counts are 0 where the prior has {:.0} to {:.0} vehicles: {}; a link that was not counted must be blank, \
             so set `{key}.zeros: missing`, or `observed` if they are real",
            busy.len(),
            counts.len(),
            flows().fold(f64::INFINITY, f64::min),
            flows().fold(0.0, f64::max),
            capped_list(busy.iter().map(|(count, _)| count.id.clone()))
        )
    })
}

/// What enters a zone's nodes and does not end there has passed through.
fn through_centroids(problem: &Problem, flows: &[f64]) -> Option<String> {
    let (network, demand) = (&problem.network, &problem.prior.demand);
    let (mut entering, mut ending) = (vec![0.0; network.node_count()], vec![0.0; network.zone_count()]);
    network.links().for_each(|link| entering[network.head(link).index()] += flows[link.index()]);
    demand.pairs().for_each(|pair| ending[demand.destination(pair).index()] += demand.trips()[pair.index()]);
    let passing = |zone: ZoneId| {
        network.zone_nodes(zone).iter().map(|node| entering[node.index()]).sum::<f64>() - ending[zone.index()]
    };
    let mut crossed: Vec<_> = problem
        .roads
        .open_centroids
        .iter()
        .map(|&zone| (zone, passing(zone)))
        .filter(|(_, trips)| *trips >= 0.5)
        .collect();
    crossed.sort_by(|left, right| right.1.total_cmp(&left.1));
    (!crossed.is_empty()).then(|| {
        format!(
            "about {:.0} trips pass through the centroids of {}: {}; `network.through_zones: false` keeps them on the roads, and `true` allows it",
            crossed.iter().map(|(_, trips)| trips).sum::<f64>(),
            counted(crossed.len(), "zone"),
            capped_list(crossed.iter().map(|(zone, _)| network.zone_label(*zone).to_owned()))
        )
    })
}

/// A bound that the prior meets says nothing of its scale.
fn other_scale(problem: &Problem, flows: &[f64]) -> Option<String> {
    let tells = |count: &&Count| {
        count.reading.side == Side::Both || count.reading.judged(count.modelled(flows)) != count.reading.value
    };
    let counts = problem.observations.counts.iter().filter(tells);
    let observed: f64 = counts.clone().map(|count| count.reading.value).sum();
    let modelled: f64 = counts.map(|count| count.modelled(flows)).sum();
    (observed > ABSURD_COUNT_FACTOR * modelled || modelled > ABSURD_COUNT_FACTOR * observed).then(|| {
        format!(
            "the counts add up to {observed:.0}, but the prior puts about {modelled:.0} on their links; \
             check that both cover the same period and vehicles"
        )
    })
}
