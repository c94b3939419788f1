"""From parameters to results: plan, then stages, then a method, then the table with its errors."""
