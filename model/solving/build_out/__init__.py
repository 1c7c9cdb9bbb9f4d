"""Which sites open in which year. `Openings` say so: a table of years × sites, true where a site is open."""
