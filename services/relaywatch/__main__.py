"""`python -m relaywatch`."""

from relaywatch.cli import main

if __name__ == "__main__":
    main()
