"""Mail to bidders and webhooks to a program: what each says, and its way out of the server."""
