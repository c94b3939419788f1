"""What a user gives us: parameters, species and units, tables and measurements."""
