"""What every other folder needs: dates, faults and checks on input."""
