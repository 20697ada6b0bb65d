"""Who is asking: private links, the company's sign-in, and the gate before every route."""
