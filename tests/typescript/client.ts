// A program as a developer would write it, with the types that openapi-typescript makes by default.

import createClient from "openapi-fetch";
import type { components, paths, webhooks } from "./walras.js";

type Scenario = components["schemas"]["Scenario"];
type Event = webhooks[keyof webhooks]["post"]["requestBody"]["content"]["application/json"];

export function paid(event: Event): string | number | undefined {
  return event.type === "auction.ended" ? event.data.result.payments?.["Ann"] : undefined;
}

// @ts-expect-error: the types would be of no use if they took anything.
export const misspelt: Scenario = { goods: [{ name: "vase", suply: 1 }] };

export async function sell(baseUrl: string, token: string) {
  const as = (bearer: string) => createClient<paths>({ baseUrl, headers: { Authorization: `Bearer ${bearer}` } });
  const bob = { name: "Bob", valuation: { kind: "unit-demand" as const, values: { vase: 7 } } };
  const scenario: Scenario = {
    format: "product-mix",
    metadata: { order: 1 },
    goods: [{ name: "vase" }],
    bidders: [{ name: "Ann" }, bob],
  };
  const operator = as(token);
  const created = await operator.POST("/api/v1/auctions", { body: scenario });
  if (created.error) throw new Error(created.error.detail);
  const path = { id: created.data.id };
  await operator.POST("/api/v1/auctions/{id}/observers", { params: { path }, body: {} });
  await operator.POST("/api/v1/auctions/{id}/start", { params: { path } });
  await as(created.data.bidders[0].token).PUT("/api/v1/seat/answers/{round}", {
    params: { path: { round: 1 } },
    body: { bids: [{ quantity: 1, values: { vase: "9" } }] },
  });
  const state = await operator.GET("/api/v1/auctions/{id}", { params: { path, query: { wait: 30 } } });
  const solved = await operator.POST("/api/v1/solve", { body: { goods: scenario.goods, bidders: [bob] } });
  return [state.data?.result?.payments?.["Ann"], solved.data?.welfare];
}
