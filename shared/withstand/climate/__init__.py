"""Directional design speeds where typhoons and ordinary storms mix."""
