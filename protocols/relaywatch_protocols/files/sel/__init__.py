"""What SEL relays write: compressed event reports, the headers of their COMTRADE records, and event logs."""
