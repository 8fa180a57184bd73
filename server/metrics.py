"""What one replica counts, for Prometheus."""

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector


class Metrics:
    def __init__(self) -> None:
        self.registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        self.requests = Histogram(
            "walras_request_seconds",
            "Time to the start of a reply, any long poll included",
            ["method", "route", "status"],
            buckets=(0.005, 0.025, 0.1, 0.5, 2.5, 10, 60),
            registry=registry,
        )
        self.answers = Counter("walras_answers", "Answers acknowledged", registry=registry)
        self.commits = Counter("walras_answer_commits", "Transactions that held them", registry=registry)
        self.rounds = Counter("walras_rounds_closed", "Rounds closed by this replica", registry=registry)
        self.steps = Histogram("walras_step_seconds", "Time to compute a round", registry=registry)
        self.deadlines = Counter("walras_deadlines_passed", "Deadlines that fired", registry=registry)
        self.faults = Counter("walras_engine_faults", "Unexpected errors in the engine", registry=registry)
        self.outages = Counter("walras_database_errors", "Transactions that failed", registry=registry)
        self.messages = Counter(
            "walras_messages", "Attempts to send mail and webhooks", ["kind", "outcome"], registry=registry
        )
        self.auctions = Gauge("walras_auctions", "Auctions in the database", ["status"], registry=registry)
        self.workers = Gauge("walras_workers", "Processes that compute auctions", registry=registry)
        self.waiting = Gauge("walras_waiting_requests", "Open long polls and streams", registry=registry)
