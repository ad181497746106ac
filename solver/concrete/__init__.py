"""Reinforced concrete members: sections, hinges and their damage."""
