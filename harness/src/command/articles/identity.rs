//! The report of the identity.

use crate::identity::Identity;

use crate::command::charts::identity as charts;
use crate::command::commands::identity as says;
use crate::command::render::figures::counted;
use crate::command::render::{Article, Topic};

/// `shorter` holds the results for the first few factors.
pub fn identity(result: &Identity, shorter: &[Identity]) -> Article {
    let good = result.backends.iter().filter(|score| score.reaches(result.digits)).count();
    let finding = format!(
        "Of {}, {good} {} {}.",
        counted(result.backends.len(), "backend"),
        if good == 1 { "has" } else { "have" },
        says::goal(result)
    );
    let meaning = "The condition number is the sum of the terms' sizes over the size of the product. Each \
                   power of 10 in it can cost a digit.";
    Article::new(says::subject(result).verdict(says::verdict(result))).topics([
        Topic::new("Accuracy and cost", finding)
            .plot(charts::digits_against_cost(result))
            .remarks(says::remarks(result))
            .table("Each backend", says::scores(result)),
        Topic::new("Cancellation", says::condition(result))
            .plot(charts::digits_against_factors(result, shorter))
            .remarks(result.condition.map(|_| meaning)),
    ])
}
