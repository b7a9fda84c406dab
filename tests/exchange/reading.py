from xlvpa.assessment.opening import open_job


def opened(source, **keys):
    """The stock, and the warnings in English."""
    job = open_job(source, keys)
    return job.stock, [warning.en for warning in job.warnings]
