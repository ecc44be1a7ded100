"""JSON Schemas of the events and answers, and the AsyncAPI document, generated from the models."""
