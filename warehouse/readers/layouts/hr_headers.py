"""What HR and payroll exports usually call the columns of the staff list and the requests."""

_EMPLOYEE_ID = (
    *("Employee No", "Employee Number", "Employee Code", "Emp ID", "Emp No", "Staff ID", "Staff No"),
    *("Staff Number", "Payroll ID", "Payroll Number", "Personnel Number", "User ID"),
)
_NAME = ("Employee Name", "Full Name", "Staff Name", "Employee", "First Name", "Forename")
_SURNAME = ("Last Name", "Family Name")

HR_HEADERS: dict[str, dict[str, tuple[str, ...]]] = {
    "staff": {
        "employee_id": _EMPLOYEE_ID,
        "name": _NAME,
        "surname": _SURNAME,
        "department": ("Dept", "Department Name", "Home Department"),
        "role": ("Job Title", "Position"),
        "hourly_rate": ("Hourly Pay", "Hourly Wage", "Hourly Pay Rate", "Rate per Hour"),
        "annual_salary": ("Salary", "Annual Pay", "Yearly Salary", "Base Salary", "Annual Base Salary"),
        "contract_hours": ("Contracted Hours", "Weekly Hours", "Standard Hours", "Scheduled Weekly Hours"),
        "start_date": (
            *("Hire Date", "Date of Hire", "Date Hired", "Hired", "Employment Start Date", "Contract Start"),
            *(
                "Contract Start Date",
                "Join Date",
                "Joining Date",
                "Date of Joining",
                "Date Joined",
                "First Day",
            ),
        ),
        "end_date": (
            *("Termination Date", "Term Date", "Date of Termination", "Leaving Date", "Date of Leaving"),
            *(
                "Leave Date",
                "Date Left",
                "Exit Date",
                "Separation Date",
                "Employment End Date",
                "Contract End",
            ),
            *("Contract End Date", "Last Day", "Last Working Day"),
        ),
        "valid_from": ("Effective From", "Effective Date", "Effective Start Date", "Effective"),
        "birth_date": ("Date of Birth", "DOB", "Birthday", "Born"),
    },
    "requests": {
        "employee_id": _EMPLOYEE_ID,
        "name": _NAME,
        "surname": _SURNAME,
        "date": ("Start Date", "From Date", "Date From", "First Day", "Leave Start", "Valid From", "From"),
        "end_date": ("To Date", "Date To", "Last Day", "Leave End", "Valid To", "Valid Until", "Until", "To"),
        "start": ("Start Time", "From Time", "Time From"),
        "end": ("End Time", "To Time", "Time To"),
        "kind": ("Leave Type", "Absence Type", "Time Off Type", "Request Type", "Type"),
        "hours": ("Total Hours", "Hours Requested", "Leave Hours", "Duration (hours)"),
        "weekdays": ("Weekday", "Days of Week", "Day of Week"),
        "status": ("Approval Status", "Request Status", "Leave Status", "State"),
        "approved": ("Is Approved", "Approved Days"),
        "pending": ("Is Pending", "Pending Days"),
        "denied": ("Is Denied", "Denied Days", "Rejected", "Declined"),
    },
}
