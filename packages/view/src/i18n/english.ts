import type { TranslationTree } from "./types.js";

const DAYS = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
const MONTHS = "January February March April May June July August September October November December".split(" ");

const abbreviate = (name: string): string => name.slice(0, 3);

function counted(unit: string, qualifier = ""): TranslationTree {
  return { one: `${qualifier}%{count} ${unit}`, other: `${qualifier}%{count} ${unit}s` };
}

/** What the helpers say when no locale file does. The keys are Rails', so that its locale files work. */
export const ENGLISH: TranslationTree = {
  date: {
    formats: { default: "%Y-%m-%d", short: "%b %d", long: "%B %d, %Y" },
    day_names: DAYS,
    abbr_day_names: DAYS.map(abbreviate),
    month_names: [null, ...MONTHS],
    abbr_month_names: [null, ...MONTHS.map(abbreviate)],
    order: ["year", "month", "day"],
  },
  time: {
    formats: { default: "%a, %d %b %Y %H:%M:%S %z", short: "%d %b %H:%M", long: "%B %d, %Y %H:%M" },
    am: "am",
    pm: "pm",
  },
  datetime: {
    distance_in_words: {
      half_a_minute: "half a minute",
      less_than_x_seconds: counted("second", "less than "),
      x_seconds: counted("second"),
      less_than_x_minutes: { ...counted("minute", "less than "), one: "less than a minute" },
      x_minutes: counted("minute"),
      about_x_hours: counted("hour", "about "),
      x_days: counted("day"),
      about_x_months: counted("month", "about "),
      x_months: counted("month"),
      about_x_years: counted("year", "about "),
      over_x_years: counted("year", "over "),
      almost_x_years: counted("year", "almost "),
      x_years: counted("year"),
    },
    relative: { past: "%{time} ago", future: "in %{time}" },
    prompts: { year: "Year", month: "Month", day: "Day", hour: "Hour", minute: "Minute", second: "Seconds" },
  },
  helpers: {
    select: { prompt: "Please select" },
    submit: { create: "Create %{model}", update: "Update %{model}", submit: "Save %{model}" },
  },
  number: {
    format: { separator: ".", delimiter: ",", precision: 3, significant: false, strip_insignificant_zeros: false },
    currency: { format: { format: "%u%n", unit: "$", precision: 2 } },
    percentage: { format: { delimiter: "", format: "%n%" } },
    precision: { format: { delimiter: "" } },
    human: {
      format: { delimiter: "", precision: 3, significant: true, strip_insignificant_zeros: true },
      storage_units: {
        format: "%n %u",
        units: {
          byte: { one: "Byte", other: "Bytes" },
          kb: "KB",
          mb: "MB",
          gb: "GB",
          tb: "TB",
          pb: "PB",
          eb: "EB",
          zb: "ZB",
        },
      },
      decimal_units: {
        format: "%n %u",
        units: {
          unit: "",
          thousand: "Thousand",
          million: "Million",
          billion: "Billion",
          trillion: "Trillion",
          quadrillion: "Quadrillion",
        },
      },
    },
  },
  support: { array: { words_connector: ", ", two_words_connector: " and ", last_word_connector: ", and " } },
};
