// What the routes of a series give. server/api/series_shapes.py is the source.

export interface InSeries {
  id: string;
  name: string;
  format: string;
  payments: string;
  status: string;
  stage: number;
  group: number | null;
  total: string | null;
}

export interface SeriesAuction extends InSeries {
  latest: boolean;
  round: number;
  missing: number;
  seats: { number: number; name: string; bot: boolean; has_values: boolean }[];
  acts: Record<string, import("../acts.js").Act>;
}

export interface InClass {
  home: string;
  debrief: "anonymous" | "named" | null;
}

export interface Series extends InClass {
  purpose: string;
  acts: Record<string, import("../acts.js").Act>;
  auctions: SeriesAuction[];
}

export interface ProjectedClass extends InClass {
  name: string;
  auctions: (InSeries & { round: number; people: number; bots: number; prices: Record<string, string> })[];
}

export interface Bidder {
  name: string;
  bot: boolean;
  valuation: any;
  bundle: Record<string, number>;
  best_bundle: Record<string, number> | null;
  value: string | null;
  payment: string;
  gain: string | null;
  bids: { good: string; lot: number; value: string; bid: string; won: boolean }[];
}

export interface Debrief extends InSeries {
  lot: string;
  tick: string;
  welfare: string | null;
  best_welfare: string | null;
  efficiency: number | null;
  revenue: string;
  sincere_revenue: string | null;
  reason: string | null;
  bidders: Bidder[];
}

export interface SeriesDebrief {
  stages: number[];
  auctions: Debrief[];
  earnings: { name: string; gains: (string | null)[]; total: string }[];
}
