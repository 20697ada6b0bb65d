"""What team to have: the posts on offer, and the cheapest set of them that covers the demand."""
