"""What every app shares: access rules, number formats, spreadsheets and page parts."""
